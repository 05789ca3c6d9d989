name: indian-pines
description: The twin of TCNR's Table 10 and Figure 6, on the 145 x 145 x 200 hyperspectral image Indian Pines.
# A tenth of the values are observed, with noise, and a tenth of those validate. All the others test.
dataset: {loader: hyperspectral, sample: indian-pines, fraction: 0.1, noise: 0.01}
split: {train: 0.9, valid: 0.1}
normalize: center
problem: {structure: overlapped}
solvers:
  - &nonconvex
    name: tcnr
    problem: {penalty: lsp}
    lambdas: {fractions: [0.002, 0.001], patience: 1, extend: true}
    decay: 0.8
  - {<<: *nonconvex, name: gdpan, decay: 0.88}
  - &latent
    name: certified-als
    problem: {structure: latent}
    lambdas: {fractions: [0.03, 0.015, 0.008], patience: 1, extend: true}
    stop: {gap: 1e-2}
  - {<<: *latent, name: ais-impute}
  - {<<: *latent, name: admm-latent}
  - {<<: *latent, name: apg}
  - {name: ffw, lambdas: {fractions: [0.09, 0.075, 0.06], patience: 1, extend: true}}
  - {name: admm-overlap, lambdas: {fractions: [0.01, 0.003], patience: 1, extend: true}}
  - {name: pa-apg, lambdas: {fractions: [0.03, 0.01], patience: 1}}
  - {name: falrtc, problem: {penalty: exact-fit}}
  - {name: tsvd-admm, problem: {penalty: exact-fit}}
  - {name: geomcg, ranks: [30, 45, 70], mode_ranks: [null, null, 3], init: random}
  - {name: tucker-rp, ranks: [45, 70, 100], mode_ranks: [null, null, 5], init: random}
  - {name: tmac, ranks: [30, 60], mode_ranks: [null, null, 5]}
  - {name: tmac-tt, reshape: ket, ranks: [5, 10]}
  - {name: cp-wopt, ranks: [40, 80]}
  - {name: tensorly-cp, ranks: [40, 80], init: random}
  - {name: tensorly-tucker, ranks: [45, 70], mode_ranks: [null, null, 5], svd: randomized_svd}
tune_with: certified-als
metrics: [rmse, psnr, ssim]
stop: {rel_change: 1e-3, max_iter: 1000, max_seconds: 1800}
optimum: false
repeats: 5
columns:
  - {show: [ssim]}
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, dataset.resize: [16, 16], dataset.fraction: 0.3, stop.max_iter: 10}
