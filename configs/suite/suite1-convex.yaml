name: suite1-convex
description: "The suite's track on the convex optimum: the time from zero to within 1e-4 of it."
dataset: {loader: synthetic, size: 400, rank: 5, snr: 10, fraction: 0.2}
split: {train: 1}
lambdas: {fractions: 0.1}
cases:
  square: {}
  ill-conditioned: {dataset: {loader: synthetic, size: [600, 200], rank: 8, condition: 10, snr: 10, fraction: 0.15}, lambdas.fractions: 0.05}
  MovieLens-100K: {dataset: {loader: movielens, variant: 100k}, split: {train: 0.5, test: 0.5}, normalize: zscore, lambdas.fractions: 0.4}
# Those that must be told a width get 25, which is more than any of these optima needs.
solvers:
  - active-subspace
  - ais-impute
  - {name: altmin, ranks: 25}
  - apg
  - boost
  - certified-als
  - {name: cmfrec, rank: 25, iterations: 5000, growth: 1.5}
  - {name: gdpan, problem: {structure: matrix}}
  - generalized-soft-impute
  - {name: mmmf, ranks: 25}
  - nesterov
  - {name: r-softimpute, rank: 25, iterations: 5000, growth: 1.5}
  - soft-impute
  - softimpute-als
  - ssgd
  - {name: tcnr, problem: {structure: matrix}}
  - trust-region
stop: {suboptimality: 1e-4, max_iter: 100000, max_seconds: 2}
optimum: {gap: 1e-7}
repeats: 3
figures:
  - {name: suboptimality-time, x: seconds, y: relative_suboptimality, xscale: log}
