name: ais-tensor-admm
description: AIS-Impute's Figure 5 at m = 500, with ADMM's penalty parameter at two values.
dataset: {loader: synthetic-tucker, size: 500, depth: 3, rank: 3, relative_noise: 0.05, root_cells: 135, valid_ratio: 0.5}
problem: {structure: latent, mode_weights: [1, 1, 0]}
lambdas: {values: 4.096}
solvers:
  - {name: apg, line_search: false, restart: true, step: 1.414, decay: 0.8}
  - admm-latent
  # Ten standard deviations of the data, the default of Tomioka's code for the overlapped norm.
  - {name: admm-latent, label: admm-latent (Tomioka's), threshold: 0.0115}
metrics: [relative_error]
stop: {rel_change: 1e-5}
optimum: false
repeats: 3
columns:
  - {show: [iterations]}
quick: {repeats: 1, dataset.size: 150, stop.max_iter: 40}
