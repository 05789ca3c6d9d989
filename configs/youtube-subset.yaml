name: youtube-subset
description: AIS-Impute's Table 12 and Figure 6a and TCNR's Table 12 and Figure 7, on 1,000 of YouTube's users.
# As in the papers, (i, j) and (j, i) are split independently. `keep_pairs: true` closes that leak.
dataset: {loader: youtube, users: 1000}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
problem: {structure: overlapped, mode_weights: [1, 1, 0]}
lambdas: {fractions: {from: 0.8, to: 0.01, num: 14}, patience: 1, extend: true}
solvers:
  - {name: certified-als, problem: {structure: latent}, postprocess: unshrink}
  - {name: ais-impute, problem: {structure: latent}, postprocess: unshrink}
  - {name: tcnr, problem: {penalty: lsp}, lambdas: {fractions: {from: 0.5, to: 0.0003, num: 14}, patience: 1, extend: true}}
  - {name: ffw, lambdas: {fractions: {from: 0.3, to: 0.003, num: 10}, patience: 1, extend: true}}
  - {name: gdpan, problem: {penalty: lsp}, lambdas: {fractions: {from: 0.5, to: 0.0003, num: 14}, patience: 1, extend: true}}
  - admm-overlap
  - pa-apg
  - {name: falrtc, first_smoothing: 0.3, problem: {penalty: exact-fit, mode_weights: [1, 1, 1]}}
  - {name: tsvd-admm, problem: {penalty: exact-fit}}
  - {name: geomcg, ranks: [2, 4, 7, 10]}
  - {name: tucker-rp, ranks: [2, 4, 7, 10]}
  - {name: tmac, ranks: [2, 4, 7, 10]}
  - {name: cp-wopt, ranks: [2, 4, 7, 10]}
tune_with: certified-als
metrics: [rmse_normalized, rmse]
stop: {rel_change: 1e-4, max_seconds: 36000}
optimum: false
repeats: 5
figures:
  - {name: error-time, x: seconds, y: test_rmse_normalized, xscale: log}
quick: {repeats: 1, dataset.users: 100, stop.max_iter: 20}
