name: adaptive-movielens
description: Adaptive-Impute's Figure 7, the five folds of MovieLens-100K in raw stars, under three budgets.
dataset: {loader: movielens, variant: 100k}
sweep: {dataset.fold: [u1, u2, u3, u4, u5]}
# The paper tunes the rivals' lambda on the test part. Here a twentieth of the training part selects it.
split: {train: 0.95, valid: 0.05}
cases:
  # For the rivals. The R package's default is 100 iterations from zero for each lambda.
  100 iterations: {stop.max_iter: 100, lambdas.warm: false}
  100 warm iterations: {stop.max_iter: 100}
  converged: {stop.max_iter: 3000, solvers.0.stop.max_iter: 3000, solvers.1.stop.max_iter: 3000}
lambdas: {values: [60, 40, 28, 20, 15, 11, 8, 5.5, 4, 2.5, 1.5], patience: 1, extend: true}
solvers:
  - {name: adaptive-impute, ranks: 3, clip: true, postprocess: clip, stop: {max_iter: 300}}
  - {name: adaptive-impute, label: adaptive-impute (no clipping), ranks: 3, stop: {max_iter: 300}}
  - {name: soft-impute, label: soft-impute-rank, svd: power, power_steps: 1, ranks: 3}
  - {name: softimpute-als, label: softimpute-als-rank, ranks: 3}
  - {name: soft-impute, svd: power, power_steps: 1}
  - softimpute-als
metrics: [nmae]
stop: {rel_change: 1e-5}
race: false
figures:
  - {name: folds, source: summary, x: dataset.fold, y: test_nmae}
quick:
  sweep.dataset.fold: [u1, u2]
  lambdas.values: [40, 20]
  lambdas.extend: false
  solvers.0.stop.max_iter: 30
  solvers.1.stop.max_iter: 30
  cases: {30 iterations: {stop.max_iter: 30, lambdas.warm: false}}
