name: tcnr-window
description: TCNR's Table 9 and Figure 4, on the colour image Window, which you bring.
dataset: {loader: image, path: images/window.png, resize: [1000, 1000], fraction: 0.1, noise: 0.01}
split: {train: 0.5, valid: 0.5}
problem: {structure: overlapped, mode_weights: [1, 1, 0]}
lambdas: {fractions: {from: 0.1, to: 0.0003, num: 8}, patience: 1, extend: true}
solvers:
  - &nonconvex {name: tcnr, problem: {penalty: lsp}, lambdas: {fractions: {from: 0.01, to: 1e-05, num: 12}, patience: 1, extend: true}}
  - {<<: *nonconvex, name: gdpan}
  - admm-overlap
  - pa-apg
  - {name: falrtc, first_smoothing: 0.3, problem: {penalty: exact-fit}}
  - {name: ffw, lambdas: {fractions: {from: 0.1, to: 0.01, num: 8}, patience: 1, extend: true}}
  - {name: tsvd-admm, problem: {penalty: exact-fit}}
  - {name: tucker-rp, ranks: [5, 10, 15, 20, 30]}
  - {name: tmac, ranks: [5, 10, 15, 20, 30]}
  - {name: cp-wopt, ranks: [5, 10, 15, 20, 30]}
  - {name: tmac-tt, reshape: [10, 10, 10, 10, 10, 10, 3], ranks: [5, 10, 20, 40]}
tune_with: tcnr
metrics: [rmse, psnr, ssim]
stop: {rel_change: 1e-4, max_iter: 2000, max_seconds: 36000}
optimum: false
repeats: 5
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick:
  repeats: 1
  dataset.resize: [100, 100]
  solvers.tmac-tt.reshape: [10, 10, 10, 10, 3]
  stop.max_iter: 20
