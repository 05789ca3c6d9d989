name: suite1-prediction
description: "The suite's track on prediction: the test error after tuning, and the time with the tuning."
dataset: {loader: synthetic, size: 200, rank: 5, snr: 2, fraction: 0.25, valid_ratio: 0.15}
cases:
  noisy: {}
  uneven: {dataset: {loader: synthetic, size: [300, 150], rank: 5, snr: 5, sampling: power-law, fraction: 0.2, valid_ratio: 0.15}}
  MovieLens-100K: &ratings
    dataset: {loader: movielens, variant: 100k}
    split: {train: 0.5, valid: 0.25, test: 0.25}
    normalize: zscore
  # Only Jester is narrow enough for the mixture, and no real data has an oracle.
  Jester: {<<: *ratings, dataset: {loader: jester, users: 500}, solvers.oracle: gaussian-mixture}
  cities: {dataset: {loader: usca312, fraction: 0.2}, split: {train: 0.85, valid: 0.15}, normalize: zscore}
lambdas: {fractions: {from: 0.7, to: 0.001, num: 16}, patience: 1, extend: true}
solvers:
  - active-subspace
  - {name: adaptive-impute, ranks: &ranks [1, 2, 3, 5, 8, 12]}
  - ais-impute
  - {name: altmin, ranks: 25}
  - apg
  - {name: asvt, lambdas: &thresholds {fractions: [5, 1], of: root_size}}
  - boost
  - cavity-als
  - certified-als
  - {name: cmfrec, problem: {penalty: none}, first_budget: 10, tune: {ridge: [0.01, 0.1, 1, 3, 10, 20, 40], rank: [5, 10, 40]}}
  # A nonconvex penalty gains nothing between two singular values, and so needs more patience.
  - {name: gdpan, problem: &lsp {structure: matrix, penalty: lsp}, lambdas: &squares {fractions: {from: 0.5, to: 1e-6, num: 16}, patience: 3}}
  - {name: generalized-soft-impute, problem: {penalty: mcp}, lambdas: &patient {fractions: {from: 0.7, to: 0.001, num: 16}, patience: 3}}
  - {name: gnmr, ranks: *ranks}
  - {name: hard-impute, lambdas: *patient}
  - {name: libmf, first_budget: 20, tune: {ridge: [0.001, 0.01, 0.03, 0.1, 0.2], rank: [8, 16, 64]}}
  - {name: lmafit, ranks: *ranks}
  - {name: lrgeomcg, ranks: *ranks}
  # It stalls at each rank before it goes on to the next, which the usual tolerances would take for its end.
  - {name: lrgeomcg-pursuit, ranks: 12, stop: {rel_change: 1e-12, validation: 100, max_iter: 2000}}
  - {name: matrix-irls, ranks: *ranks}
  - {name: mmmf, ranks: 25}
  - {name: myfm, iterations: 50, first_budget: 50, tune: {iterations: [50, 200], rank: [5, 10, 20]}}
  - nesterov
  - {name: optspace, ranks: *ranks}
  - {name: r-softimpute, rank: 25, iterations: 100, first_budget: 25, growth: 4}
  - {name: scaled-gd, ranks: *ranks}
  - soft-impute
  - softimpute-als
  - ssgd
  - {name: surprise, first_budget: 20, tune: {rate: [0.005, 0.01, 0.02, 0.04], ridge: [0.002, 0.02, 0.05, 0.1, 0.2], rank: [5, 20]}}
  - {name: svt, lambdas: *thresholds}
  - {name: tcnr, problem: *lsp, lambdas: *squares}
  - trust-region
  - oracle
stop: {rel_change: 1e-4, validation: 20, max_iter: 500, max_seconds: 2}
max_path_seconds: 2
race: false
optimum: false
repeats: 3
columns:
  - {show: [path_seconds]}
figures:
  - {name: error-time, source: summary, x: path_seconds, y: test_rmse, xscale: log, yscale: log, xlabel: time with the tuning (s)}
