name: tcnr-convex-rank
description: PA-APG in TCNR's Table 3 at c = 500, on the author's grid without its last lambda.
dataset:
  {loader: synthetic-cp, size: 500, depth: 5, rank: 5, factors: centered-normal, weights: uniform, noise: 0.01, sides_log_cells: 5, valid_ratio: 0.5, test_ratio: 1}
problem: {structure: overlapped-surrogate, mode_weights: [1, 1, 0]}
solvers: [{name: pa-apg, decay: 0, restart: true, lambdas: {values: [0.5, 0.25, 0.125, 0.0625]}}]
metrics: [rmse]
stop: {rel_change: 1e-5, max_iter: 5000}
race: false
quick: {dataset.size: 60, stop.max_iter: 60}
