name: tcnr-small-mode-authors
description: TCNR's case (i) as its author's code has it, with uniform weights and no continuation.
dataset:
  {loader: synthetic-cp, depth: 5, rank: 5, factors: centered-normal, weights: uniform, noise: 0.01, sides_log_cells: 5, valid_ratio: 0.5, test_ratio: 1}
sweep: {dataset.size: [250, 500, 1000]}
problem: {structure: overlapped-surrogate, mode_weights: [1, 1, 0]}
# A lambda here is half the script's threshold. For each nonconvex penalty, the last of the script's grid has the
# lowest validation error at c = 250, and is taken at every size.
# The code gives the power method 1 pass with momentum, 3 without, and 11 in GDPAN.
solvers:
  - &capped
    name: tcnr
    label: tcnr (capped-l1)
    problem: {penalty: capped-l1}
    lambdas: {values: 0.125}
    ranks: 5
    decay: 0
    power_steps: 0
    restart: true
  - &lsp {<<: *capped, label: tcnr (lsp), problem: {penalty: lsp}, lambdas: {values: 0.25}}
  - &tnn {<<: *capped, label: tcnr (tnn), problem: {penalty: tnn}, lambdas: {values: 0.00781}}
  - {<<: *capped, label: "tcnr (capped-l1, no momentum)", momentum: false, restart: false, power_steps: 2}
  - {<<: *lsp, label: "tcnr (lsp, no momentum)", momentum: false, restart: false, power_steps: 2}
  - {<<: *tnn, label: "tcnr (tnn, no momentum)", momentum: false, restart: false, power_steps: 2}
  - {<<: *lsp, label: "tcnr (lsp, no momentum, 1 pass)", momentum: false, restart: false}
  - {<<: *capped, label: "tcnr (capped-l1, 3 modes)", problem: {penalty: capped-l1, mode_weights: [1, 1, 1]}, lambdas: {values: 0.0833}}
  - {<<: *lsp, label: "tcnr (lsp, 3 modes)", problem: {penalty: lsp, mode_weights: [1, 1, 1]}, lambdas: {values: 0.167}}
  - {<<: *tnn, label: "tcnr (tnn, 3 modes)", problem: {penalty: tnn, mode_weights: [1, 1, 1]}, lambdas: {values: 0.00521}}
  - &gdpan
    name: gdpan
    label: gdpan (capped-l1)
    problem: {penalty: capped-l1}
    lambdas: {values: 0.125}
    ranks: 5
    decay: 0
    power_steps: 10
  - {<<: *gdpan, label: gdpan (lsp), problem: {penalty: lsp}, lambdas: {values: 0.25}}
  - {<<: *gdpan, label: gdpan (tnn), problem: {penalty: tnn}, lambdas: {values: 0.00781}}
  - {name: pa-apg, decay: 0, restart: true, lambdas: {values: [0.5, 0.25, 0.125, 0.0625, 0.03125], patience: 1}}
metrics: [rmse]
stop: {rel_change: 1e-5, max_iter: 5000, max_seconds: 3600}
repeats: 5
figures:
  - {name: objective-iterations, x: iteration, y: objective, yscale: log, ylabel: surrogate objective}
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, sweep: {dataset.size: [60]}, stop.max_iter: 60}
