name: tcnr-small-mode
description: TCNR's Tables 3, 4 and 6 and Figure 1, case (i), on generated c x c x 5 tensors of CP rank 5.
# All 5 (2c + 5) log(5 c^2) entries train. The test entries are noisy, so no error falls under 0.01.
dataset: {loader: synthetic-cp, depth: 5, rank: 5, noise: 0.01, sides_log_cells: 5, valid_ratio: 0.5, test_ratio: 1}
sweep: {dataset.size: [250, 500, 1000]}
problem: {structure: overlapped-surrogate, mode_weights: [1, 1, 0]}
lambdas: {values: [0.1]}  # under the rank cap, any lambda that lets the weakest component in will do
# Without momentum, lambda must fall more slowly at 3% observed. The threshold of lsp is the root of lambda.
solvers:
  - &capped
    name: tcnr
    label: tcnr (capped-l1)
    problem: {penalty: capped-l1}
    ranks: 5
  - {<<: *capped, label: "tcnr (capped-l1, no momentum)", momentum: false, decay: 0.98}
  - {<<: *capped, label: "tcnr (capped-l1, 3 modes)", problem: {penalty: capped-l1, mode_weights: [1, 1, 1]}}
  - {<<: *capped, label: gdpan (capped-l1), name: gdpan, decay: 0.98}
  - &lsp
    name: tcnr
    label: tcnr (lsp)
    problem: {penalty: lsp}
    ranks: 5
  - {<<: *lsp, label: "tcnr (lsp, no momentum)", momentum: false, decay: 0.96}
  - {<<: *lsp, label: "tcnr (lsp, 3 modes)", problem: {penalty: lsp, mode_weights: [1, 1, 1]}}
  - {<<: *lsp, label: gdpan (lsp), name: gdpan, decay: 0.96}
  - &tnn
    name: tcnr
    label: tcnr (tnn)
    problem: {penalty: tnn}
    ranks: 5
  - {<<: *tnn, label: "tcnr (tnn, no momentum)", momentum: false, decay: 0.98}
  - {<<: *tnn, label: "tcnr (tnn, 3 modes)", problem: {penalty: tnn, mode_weights: [1, 1, 1]}}
  - {<<: *tnn, label: gdpan (tnn), name: gdpan, decay: 0.98}
  - {name: pa-apg, lambdas: {values: [0.05, 0.03, 0.02, 0.012], patience: 1}, stop: {rel_change: 1e-6}}
metrics: [rmse]
stop: {rel_change: 1e-4, max_iter: 5000, max_seconds: 3600}
repeats: 5
figures:
  - {name: objective-iterations, x: iteration, y: objective, yscale: log, ylabel: surrogate objective}
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, sweep: {dataset.size: [60]}, stop.max_iter: 300}
