name: tcnr-hyperspectral
description: TCNR's Table 10 and Figure 6, on the hyperspectral images Cabbage, Scene and Female, which you bring.
dataset: {loader: hyperspectral, fraction: 0.1, noise: 0.01}
cases:
  Cabbage: {dataset.path: images/cabbage.mat}
  Scene: {dataset.path: images/scene.mat}
  Female: {dataset.path: images/female.mat}
split: {train: 0.5, valid: 0.5}
problem: {structure: overlapped}
lambdas: {fractions: {from: 0.1, to: 0.0003, num: 8}, patience: 1, extend: true}
solvers:
  - {name: tcnr, problem: {penalty: lsp}, lambdas: {fractions: {from: 0.01, to: 1e-06, num: 14}, patience: 1, extend: true}}
  - pa-apg
  - {name: falrtc, first_smoothing: 0.3, problem: {penalty: exact-fit}}
  - {name: ffw, lambdas: {fractions: {from: 0.1, to: 0.01, num: 8}, patience: 1, extend: true}}
  - {name: tucker-rp, ranks: [10, 20, 40, 80], mode_ranks: [null, null, 8]}
  - {name: tmac, ranks: [5, 10, 20, 40], mode_ranks: [null, null, 8]}
  - {name: cp-wopt, ranks: [10, 20, 40, 80]}
metrics: [rmse, psnr, ssim]
stop: {rel_change: 1e-4, max_iter: 2000, max_seconds: 36000}
optimum: false
repeats: 5
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, dataset.resize: [32, 32], stop.max_iter: 20}
