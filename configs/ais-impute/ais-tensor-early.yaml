name: ais-tensor-early
description: AIS-Impute's Figure 5 at m = 500, until the objective is within 1% of the optimum.
dataset: {loader: synthetic-tucker, size: 500, depth: 3, rank: 3, relative_noise: 0.05, root_cells: 135, valid_ratio: 0.5}
problem: {structure: latent, mode_weights: [1, 1, 0]}
lambdas: {values: 4.096}
solvers:
  - ais-impute
  - {name: apg, line_search: false, restart: true, step: 1.414, decay: 0.8}
  - admm-latent
metrics: [relative_error]
stop: {suboptimality: 1e-2}
optimum: {gap: 1e-4}
repeats: 3
columns:
  - {show: [iterations]}
quick: {repeats: 1, dataset.size: 150}
