name: tcnr-cube
description: TCNR's Tables 4, 5 and 7 and Figure 2, case (ii), on generated c x c x c tensors of CP rank 5.
# The observed fraction is 0.6 log(c^3) / c. The test entries are all the others, without noise.
dataset: {loader: synthetic-cp, rank: 5, noise: 0.01, log_cells_per_side: 0.6, valid_ratio: 0.5}
problem: {structure: overlapped-surrogate}
lambdas: {values: [0.1]}  # under the rank cap, any lambda that lets the weakest component in will do
sweep: {dataset.size: [100, 200, 400]}
# Without momentum, lambda must fall more slowly at 3% observed. The threshold of lsp is the root of lambda.
solvers:
  - &capped
    name: tcnr
    label: tcnr (capped-l1)
    problem: {penalty: capped-l1}
    ranks: 5
  - {<<: *capped, label: "tcnr (capped-l1, no momentum)", momentum: false, decay: 0.98}
  - {<<: *capped, label: "tcnr (capped-l1, 2 modes)", problem: {penalty: capped-l1, mode_weights: [1, 1, 0]}}
  - {<<: *capped, label: gdpan (capped-l1), name: gdpan, decay: 0.98}
  - &lsp
    name: tcnr
    label: tcnr (lsp)
    problem: {penalty: lsp}
    ranks: 5
  - {<<: *lsp, label: "tcnr (lsp, no momentum)", momentum: false, decay: 0.96}
  - {<<: *lsp, label: "tcnr (lsp, 2 modes)", problem: {penalty: lsp, mode_weights: [1, 1, 0]}}
  - {<<: *lsp, label: gdpan (lsp), name: gdpan, decay: 0.96}
  - &tnn
    name: tcnr
    label: tcnr (tnn)
    problem: {penalty: tnn}
    ranks: 5
  - {<<: *tnn, label: "tcnr (tnn, no momentum)", momentum: false, decay: 0.98}
  - {<<: *tnn, label: "tcnr (tnn, 2 modes)", problem: {penalty: tnn, mode_weights: [1, 1, 0]}}
  - {<<: *tnn, label: gdpan (tnn), name: gdpan, decay: 0.98}
  # Without restarts its objective ripples, and it stops at a turn. Smaller lambdas are slower and validate no better.
  - {name: pa-apg, restart: true, lambdas: {values: [0.05]}, stop: {rel_change: 1e-6}}
metrics: [rmse]
stop: {rel_change: 1e-4, max_iter: 5000, max_seconds: 3600}
repeats: 5
figures:
  - {name: objective-iterations, x: iteration, y: objective, yscale: log, ylabel: surrogate objective}
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, sweep: {dataset.size: [25]}, stop.max_iter: 300}
