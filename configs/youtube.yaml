name: youtube
description: AIS-Impute's Table 13 and Figure 6b and TCNR's Table 12 and Figure 7, on all of YouTube's users.
# As in the papers, (i, j) and (j, i) are split independently. `keep_pairs: true` closes that leak.
dataset: {loader: youtube}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
problem: {structure: overlapped, mode_weights: [1, 1, 0]}
lambdas: {fractions: {from: 0.8, to: 0.01, num: 14}, patience: 1, extend: true}
solvers:
  - {name: certified-als, problem: {structure: latent}, postprocess: unshrink}
  - {name: ais-impute, problem: {structure: latent}, postprocess: unshrink}
  - {name: tcnr, problem: {penalty: lsp}, lambdas: {fractions: {from: 0.5, to: 0.0003, num: 14}, patience: 1, extend: true}}
  - {name: ffw, lambdas: {fractions: {from: 0.3, to: 0.003, num: 10}, patience: 1, extend: true}}
  - {name: geomcg, ranks: [10, 25, 51]}
  - {name: tucker-rp, ranks: [10, 25, 51]}
  - {name: tmac, ranks: [5, 10, 20]}
  - {name: cp-wopt, ranks: [10, 25, 50]}
tune_with: certified-als
metrics: [rmse_normalized, rmse]
stop: {rel_change: 1e-4, max_seconds: 36000}
optimum: false
repeats: 5
figures:
  - {name: error-time, x: seconds, y: test_rmse_normalized, xscale: log}
quick: {repeats: 1, dataset.users: 300, stop.max_iter: 20}
