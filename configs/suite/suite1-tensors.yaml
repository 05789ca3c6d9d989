name: suite1-tensors
description: "The suite's track on tensors: the test error after tuning, and the time with the tuning."
dataset: {loader: synthetic-tucker, size: 30, rank: 3, relative_noise: 0.2, fraction: 0.15, valid_ratio: 0.15}
cases:
  Tucker: {}
  CP: {dataset: {loader: synthetic-cp, size: 50, depth: 10, rank: 5, relative_noise: 0.2, fraction: 0.2, valid_ratio: 0.15}}
  Indian Pines:
    dataset: {loader: hyperspectral, sample: indian-pines, resize: [24, 24], fraction: 0.1, noise: 0.01}
    split: {train: 0.9, valid: 0.1}
    normalize: center
problem: {structure: overlapped}
lambdas: {fractions: {from: 0.3, to: 0.001, num: 8}, patience: 1, extend: true}
solvers:
  - {name: admm-latent, problem: &latent {structure: latent}}
  - admm-overlap
  - {name: ais-impute, problem: *latent}
  - {name: apg, problem: *latent}
  - biharmonic
  - cavity-als
  - {name: certified-als, problem: *latent}
  - {name: cp-wopt, ranks: &ranks [2, 3, 5, 8, 12]}
  - falrtc
  # Its lambda is one over the ball's radius, so it needs a finer grid.
  - {name: ffw, lambdas: {fractions: {from: 1, to: 0.01, num: 16}, patience: 1}}
  # A nonconvex penalty gains nothing between two singular values, and so needs more patience.
  - {name: gdpan, problem: &lsp {penalty: lsp}, lambdas: &squares {fractions: {from: 0.1, to: 1e-6, num: 8}, patience: 3}}
  - {name: geomcg, ranks: *ranks}
  - kriging
  - linear
  - pa-apg
  - spectral-gp
  - {name: tcnr, problem: *lsp, lambdas: *squares}
  - {name: tensorly-cp, ranks: *ranks}
  - {name: tensorly-tucker, ranks: *ranks}
  - {name: tmac, ranks: *ranks}
  - {name: tmac-tt, ranks: *ranks}
  - trends
  - tsvd-admm
  - {name: tucker-rp, ranks: *ranks}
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
