name: speed-to-accuracy
description: The convex model with offsets, weights and the pattern against a tuned LIBMF, on a million real ratings.
dataset: {loader: movielens, variant: 1m-ais}
split: {train: 0.8, valid: 0.1, test: 0.1}
normalize: zscore
postprocess: clip
stop: {gap: 1e-2}
optimum: false
refit: true
solvers:
  - name: certified-als
    problem: {offsets: 8, count_weight: 0.5, row_pattern: 0.6, column_pattern: 0.6}
    lambdas: {values: [34, 28, 24, 20], patience: 1, settle: 1e-3}
  - name: libmf
    iterations: 40
    first_budget: 2
    growth: 1.3
    level: 1.6
    ridge: 0.06
    tune:
      ridge: [0.045, 0.05, 0.055, 0.06, 0.065, 0.07, 0.08]
      level: [0, 0.8, 1.6, 3.2]
      rate: [0.025, 0.05, 0.1, 0.2]
      rank: [32, 64, 128]
      iterations: [20, 40, 80]
cases:
  real million: {}
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, ylim: [0.81, 0.92]}
quick: {dataset.variant: 100k, cases: {100K: {}}}
