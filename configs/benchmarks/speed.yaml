name: speed
description: certified-als against R's softImpute, cmfrec and AIS-Impute. `python scripts/speed.py` prints the ratios.
dataset: {loader: movielens, variant: 100k}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
lambdas: {values: 17}
solvers: [certified-als]
stop: {suboptimality: 1e-6, max_iter: 5000, max_seconds: 600}
optimum: {gap: 1e-7}
repeats: 3
# R and cmfrec must be told a rank. They get one just above the solution's, which a user would not know.
cases:
  reference 17:
    solvers:
      - certified-als
      - ais-impute
      - soft-impute
      - {name: r-softimpute, label: r-softimpute (als), rank: 12, first_budget: 8, growth: 1.5}
      - {name: r-softimpute, label: r-softimpute (svd), type: svd, rank: 12, first_budget: 8, stop: {max_seconds: 10}}
  reference 10:
    lambdas.values: 10
    solvers:
      - certified-als
      - ais-impute
      - {name: r-softimpute, label: r-softimpute (als), rank: 60, first_budget: 16, growth: 1.7}
      - {name: r-softimpute, label: r-softimpute (svd), type: svd, rank: 60, first_budget: 8, stop: {max_seconds: 20}}
  real million:
    dataset.variant: 1m-ais
    split: {train: 0.9, test: 0.1}
    lambdas.values: 22
    solvers:
      - certified-als
      - ais-impute
      - {name: r-softimpute, label: r-softimpute (als), rank: 210, first_budget: 24, growth: 3, iterations: 216}
      - {name: r-softimpute, label: r-softimpute (svd), type: svd, rank: 210, first_budget: 8, growth: 3, iterations: 24}
  1 million, lambda 60:
    dataset: {loader: synthetic-ratings}
    split: {train: 1}
    lambdas.values: 60
    solvers:
      - certified-als
      - {name: r-softimpute, label: r-softimpute (als), rank: 24, first_budget: 25, growth: 1.5}
      - {name: r-softimpute, label: r-softimpute (svd), type: svd, rank: 24, first_budget: 8, stop: {max_seconds: 20}}
  1 million, lambda 45:
    dataset: {loader: synthetic-ratings}
    split: {train: 1}
    lambdas.values: 45
    solvers:
      - certified-als
      - {name: r-softimpute, label: r-softimpute (als), rank: 72, first_budget: 27, growth: 1.3}
  Epinions:
    dataset: {loader: signed-network, variant: epinions}
    split: {train: 0.8, valid: 0.1, test: 0.1}
    normalize: none
    problem: {loss: logistic}
    lambdas.values: 10
    solvers: [certified-als, ais-impute]
  10 million:
    dataset: {loader: synthetic-ratings, size: [69878, 10677], entries: 10000000}
    split: {train: 1}
    lambdas.values: 110
    stop.suboptimality: 1e-4
    optimum.gap: 1e-5
    solvers:
      - {name: certified-als, stop: {suboptimality: 2e-5}}
      - {name: cmfrec, rank: 80, first_budget: 10}
      - ais-impute
figures:
  - &every-case {name: suboptimality-time, x: seconds, y: relative_suboptimality, xscale: log}
  - {name: real-million, x: seconds, y: relative_suboptimality, xscale: log, where: {case: [real million]}}  # the README's
quick:
  repeats: 1
  figures: [*every-case]
  cases:
    reference 17: {solvers: [certified-als, ais-impute, soft-impute]}
