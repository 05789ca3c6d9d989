name: pictures
description: The methods that use neighbours beside the papers' low-rank ones, on a colour image and on Indian Pines.
# As in color-image and indian-pines, a tenth of the values are observed, with noise, and a tenth of those validate.
dataset: image
split: {train: 0.9, valid: 0.1}
normalize: center
problem: {structure: overlapped}
solvers:
  - biharmonic
  - kriging
  - spectral-gp
  - {name: cavity-als, ranks: 64, stop: {max_iter: 60}}
  - {name: tcnr, problem: {penalty: lsp}}
  - {name: certified-als, problem: {structure: latent}, stop: {gap: 1e-2}}
cases:
  colour image:
    dataset: {loader: image, sample: astronaut, resize: [256, 256], fraction: 0.1, noise: 0.01}
    problem.mode_weights: [1, 1, 0]
    lambdas: {fractions: [0.1, 0.05, 0.025, 0.012, 0.006], patience: 1, extend: true}
  Indian Pines:
    dataset: {loader: hyperspectral, fraction: 0.1, noise: 0.01}
    lambdas: {fractions: [0.03, 0.015, 0.008], patience: 1, extend: true}
    solvers.tcnr.lambdas: {fractions: [0.002, 0.001], patience: 1, extend: true}
    solvers.tcnr.decay: 0.8
metrics: [rmse, psnr, ssim]
stop: {rel_change: 1e-3, max_iter: 1000}
optimum: false
columns:
  - {show: [ssim]}
quick:
  stop.max_iter: 10
  lambdas: {fractions: [0.05]}
  cases: {stripes: {dataset: {loader: image, resize: [32, 32], fraction: 0.8, stripes: true}}}
