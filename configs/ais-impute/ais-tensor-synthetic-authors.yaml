name: ais-tensor-synthetic-authors
description: AIS-Impute's Tables 10 and 11 and Figure 5 as the authors' script has them, with fewer entries than printed.
# The script observes 135 sqrt(cells) entries, solves each lambda from zero, and stops at a relative change of 1e-5.
dataset: {loader: synthetic-tucker, depth: 3, rank: 3, relative_noise: 0.05, root_cells: 135, valid_ratio: 0.5}
sweep: {dataset.size: [500, 1000, 2000]}
problem: {structure: latent, mode_weights: [1, 1, 0]}
lambdas: {values: {from: 8, to: 1.073741824, num: 10}, patience: 1, warm: false}
solvers:
  - ais-impute
  - {name: ais-impute, label: ais-impute (exact), svd: exact}
  - {name: apg, line_search: false, restart: true, step: 1.414, decay: 0.8}  # the script's APG is AIS-Impute's iteration
  - admm-latent
tune_with: ais-impute
postprocess: unshrink
metrics: [relative_error]
stop: {rel_change: 1e-5, max_seconds: 1800}
optimum: false
repeats: 5
columns:
  - {show: [test_relative_error_solved, postprocess_seconds, iterations]}
quick: {repeats: 1, sweep: {dataset.size: [150]}, stop.max_iter: 40}
