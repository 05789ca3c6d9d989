name: tcnr-cube-authors
description: TCNR's case (ii) as its author's code has it, with centred uniform factors and no continuation.
dataset:
  {loader: synthetic-cp, rank: 5, factors: centered-uniform, weights: centered-normal, noise: 0.01, log_cells_per_side: 0.6, valid_ratio: 0.5}
sweep: {dataset.size: [100, 200, 400]}
problem: {structure: overlapped-surrogate}
# A lambda here is a third of the script's threshold. For each nonconvex penalty, the last of the script's grid
# has the lowest validation error at c = 100, and is taken at every size.
# The code gives the power method 1 pass with momentum, 3 without, and 11 in GDPAN.
solvers:
  - &capped
    name: tcnr
    label: tcnr (capped-l1)
    problem: {penalty: capped-l1}
    lambdas: {values: 0.0333}
    ranks: 5
    decay: 0
    power_steps: 0
    restart: true
  - &lsp {<<: *capped, label: tcnr (lsp), problem: {penalty: lsp}, lambdas: {values: 0.00833}}
  - &tnn {<<: *capped, label: tcnr (tnn), problem: {penalty: tnn}, lambdas: {values: 0.00208}}
  - {<<: *capped, label: "tcnr (capped-l1, no momentum)", momentum: false, restart: false, power_steps: 2}
  - {<<: *lsp, label: "tcnr (lsp, no momentum)", momentum: false, restart: false, power_steps: 2}
  - {<<: *tnn, label: "tcnr (tnn, no momentum)", momentum: false, restart: false, power_steps: 2}
  - {<<: *lsp, label: "tcnr (lsp, no momentum, 1 pass)", momentum: false, restart: false}
  - {<<: *capped, label: "tcnr (capped-l1, 2 modes)", problem: {penalty: capped-l1, mode_weights: [1, 1, 0]}, lambdas: {values: 0.05}}
  - {<<: *lsp, label: "tcnr (lsp, 2 modes)", problem: {penalty: lsp, mode_weights: [1, 1, 0]}, lambdas: {values: 0.0125}}
  - {<<: *tnn, label: "tcnr (tnn, 2 modes)", problem: {penalty: tnn, mode_weights: [1, 1, 0]}, lambdas: {values: 0.00312}}
  - &gdpan
    name: gdpan
    label: gdpan (capped-l1)
    problem: {penalty: capped-l1}
    lambdas: {values: 0.0333}
    ranks: 5
    decay: 0
    power_steps: 10
  - {<<: *gdpan, label: gdpan (lsp), problem: {penalty: lsp}, lambdas: {values: 0.00833}}
  - {<<: *gdpan, label: gdpan (tnn), problem: {penalty: tnn}, lambdas: {values: 0.00208}}
  - name: pa-apg
    decay: 0
    restart: true
    lambdas: {values: [0.133, 0.0667, 0.0333, 0.0167, 0.00833], patience: 1}
    stop: {rel_change: 1e-6}
metrics: [rmse]
stop: {rel_change: 1e-5, max_iter: 5000, max_seconds: 3600}
repeats: 5
figures:
  - {name: objective-iterations, x: iteration, y: objective, yscale: log, ylabel: surrogate objective}
  - {name: error-time, x: seconds, y: test_rmse, xscale: log, yscale: log}
quick: {repeats: 1, sweep: {dataset.size: [25]}, stop.max_iter: 60}
