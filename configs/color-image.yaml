name: color-image
description: The twin of TCNR's Table 9 and Figure 4, on scikit-image's photograph of an astronaut, at half size.
# A tenth of the values are observed, with noise, and a tenth of those validate. All the others test.
dataset: {loader: image, sample: astronaut, resize: [256, 256], fraction: 0.1, noise: 0.01}
split: {train: 0.9, valid: 0.1}
normalize: center
problem: {structure: overlapped, mode_weights: [1, 1, 0]}
solvers:
  - &nonconvex
    name: tcnr
    problem: {penalty: lsp}
    lambdas: {fractions: [0.1, 0.05, 0.025, 0.012, 0.006], patience: 1, extend: true}
  - {<<: *nonconvex, name: gdpan}
  - &latent
    name: certified-als
    problem: {structure: latent}
    lambdas: {fractions: [0.2, 0.1, 0.05, 0.025, 0.012], patience: 1, extend: true}
    stop: {gap: 1e-2}
  - {<<: *latent, name: ais-impute}
  - {<<: *latent, name: admm-latent}
  - {<<: *latent, name: apg}
  - {name: ffw, lambdas: {fractions: [0.1, 0.07, 0.05, 0.035, 0.025], patience: 1, extend: true}}
  - &overlapped
    name: admm-overlap
    problem: {mode_weights: [1, 1, 1]}
    lambdas: {fractions: [0.03, 0.01, 0.003], patience: 1, extend: true}
  - {<<: *overlapped, name: pa-apg}
  - {name: falrtc, problem: {penalty: exact-fit, mode_weights: [1, 1, 1]}}
  - {name: tsvd-admm, problem: {penalty: exact-fit}}
  - {name: geomcg, ranks: [5, 7, 10, 14]}
  - {name: tucker-rp, ranks: [5, 7, 10, 14]}
  - {name: tmac, ranks: [3, 5, 7, 10]}
  - {name: tmac-tt, reshape: ket, ranks: [3, 5, 8, 14]}
  - {name: cp-wopt, ranks: [5, 8, 12, 18]}
  - {name: tensorly-cp, ranks: [5, 8, 12, 18]}
  - {name: tensorly-tucker, ranks: [5, 7, 10, 14]}
tune_with: certified-als
metrics: [rmse, psnr, ssim]
stop: {rel_change: 1e-3, max_iter: 1000, max_seconds: 1800}
optimum: false
repeats: 5
columns:
  - {show: [ssim]}
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, dataset.resize: [48, 48], dataset.fraction: 0.4, stop.max_iter: 20}
