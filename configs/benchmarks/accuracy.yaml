name: accuracy
description: The convex model with offsets, weights and features, part by part, against the papers' model and the peers.
dataset: {loader: movielens, variant: 100k, features: true}
split: {train: 0.9, valid: 0.1}
normalize: zscore
lambdas: {fractions: {from: 0.6, to: 0.05, num: 18}, patience: 1}
postprocess: clip
metrics: [rmse, rmse_normalized]
stop: {gap: 1e-2, max_seconds: 600}
optimum: false
refit: true
# Every solver is tuned by the same search on the same validation entries, over the settings listed for it.
# On MovieLens, our own search starts from the middle of each list.
solvers:
  - {name: certified-als, label: papers' model, postprocess: unshrink}
  # On a grid of its own, or it would race at the lambda that the entry above selects.
  - {name: certified-als, label: plain, lambdas: {fractions: {from: 0.5, to: 0.05, num: 17}, patience: 1}}
  - name: certified-als
    label: + offsets
    problem: {offsets: 8}
    tune: {offsets: &ridges [1, 2, 4, 8, 16, 32, 64]}
  - name: certified-als
    label: + count weights
    problem: {offsets: 8, count_weight: 0.5}
    tune: &weighted {offsets: *ridges, count_weight: [0, 0.25, 0.5, 0.75, 1]}
  - name: certified-als
    label: + pattern
    problem: &pattern {offsets: 8, count_weight: 0.5, row_pattern: 0.6, column_pattern: 0.6}
    tune: &patterned {<<: *weighted, row_pattern: &weights [0.15, 0.3, 0.45, 0.6, 0.8, 1.1, 1.5], column_pattern: *weights}
  - name: certified-als
    label: + features
    problem: {<<: *pattern, row_features: 0.6, column_features: 0.6}
    tune: {<<: *patterned, row_features: *weights, column_features: *weights}
  - name: cmfrec
    problem: {penalty: none}
    ridge: 14
    implicit: 0.5
    tune: &cmfrec {ridge: [5, 7, 10, 14, 20, 28, 40], implicit: [0, 0.25, 0.5, 1, 2, 4], rank: [20, 40, 80]}
  - name: surprise
    label: surprise (SVD)
    rank: 50
    iterations: 40
    ridge: 0.1
    rate: 0.01
    spread: 0.02
    tune: &surprise {ridge: [0.02, 0.05, 0.07, 0.1, 0.14, 0.2], rate: [0.0025, 0.005, 0.01, 0.02], rank: [10, 20, 50, 100]}
  - {name: myfm, tune: {rank: [10, 20]}}
  - name: surprise
    label: surprise (SVD++)
    type: svd++
    rank: 10
    ridge: 0.02
    rate: 0.01
    spread: 0.02
    first_budget: 5
    tune: {<<: *surprise, rank: [10, 20]}
cases:
  reference split: {split: {train: 0.5, valid: 0.25, test: 0.25}, refit: false}
  u1: {dataset.fold: u1}
  u2: {dataset.fold: u2}
  u3: {dataset.fold: u3}
  u4: {dataset.fold: u4}
  u5: {dataset.fold: u5}
  Slashdot: &signs
    dataset: {loader: signed-network, variant: slashdot}
    split: {train: 0.8, valid: 0.1, test: 0.1}
    normalize: none
    postprocess: none
    metrics: [sign_accuracy]
    refit: false
    stop.gap: 3e-2
    lambdas.fractions: {from: 0.5, to: 0.04, num: 8}
    solvers:
      - {name: certified-als, label: papers' model, problem: {loss: logistic}, postprocess: unshrink}
      - name: certified-als
        label: + offsets
        problem: {loss: logistic, offsets: 1}
        tune: {offsets: [0.25, 0.5, 1, 2, 4]}
      - name: certified-als
        label: + pattern
        problem: {loss: logistic, offsets: 2, count_weight: 0.5, row_pattern: 0.6, column_pattern: 0.6}
        tune: {offsets: [0.5, 1, 2, 4, 8]}
      - {name: cmfrec, problem: {penalty: none}, rank: 20, tune: {ridge: [2.5, 5, 10, 20], implicit: [0, 0.5]}}
      - {name: surprise, label: surprise (SVD), ridge: 0.05, rate: 0.01, spread: 0.02, tune: *surprise}
      - {name: myfm, problem: {loss: logistic}, iterations: 100, first_budget: 12, tune: {rank: [5, 10]}}
      - {name: surprise, label: surprise (SVD++), type: svd++, rank: 10, iterations: 10, first_budget: 10, rate: 0.01, spread: 0.02}
  Epinions: {<<: *signs, dataset: {loader: signed-network, variant: epinions}}
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, ylim: [0.87, 1.05], where: {case: [reference split, u1]}}
  - {name: accuracy-time, x: seconds, y: test_sign_accuracy, xscale: log, ylim: [0.8, null], where: {case: [Slashdot, Epinions]}}
quick:
  cases:
    reference split:
      split: {train: 0.5, valid: 0.25, test: 0.25}
      refit: false
      solvers:
        - {name: certified-als, label: plain}
        - {name: certified-als, label: + pattern, problem: *pattern}
  figures:
    - {name: error-time, x: seconds, y: test_rmse, xscale: log}
