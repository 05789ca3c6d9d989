name: adaptive-slope
description: Adaptive-Impute's Figure 5, how steeply the error falls in the first 30 iterations.
dataset: {loader: synthetic, size: [1700, 1000], factors: uniform, fraction: 0.1}
split: {train: 1}
sweep: {dataset.noise: [0.1, 1, 5, 15]}
cases:
  rank 5: {dataset.rank: 5, solvers.0.ranks: 5}
  rank 10: {dataset.rank: 10, solvers.0.ranks: 10}
  rank 20: {dataset.rank: 20, solvers.0.ranks: 20}
  rank 50: {dataset.rank: 50, solvers.0.ranks: 50}
solvers:
  - {name: adaptive-impute, ranks: 5}
metrics: [relative_mse, total_relative_mse]
stop: {max_iter: 30, rel_change: 1e-12, every_iteration: true}
repeats: 100
columns:
  - {show: [total_relative_mse], by: iteration, up_to: [1, 30]}
figures:
  - {name: slope, x: iteration, y: total_relative_mse, panels: [case], xscale: linear, yscale: log}
quick: {repeats: 1, dataset.size: [680, 400], sweep.dataset.noise: [1, 5], cases: {rank 5: {dataset.rank: 5}}}
