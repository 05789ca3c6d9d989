name: ais-tensor-draws
description: AIS-Impute's Tables 10 and 11 at m = 1000 over the script's ten draws, with its count of entries and with the printed one.
dataset: {loader: synthetic-tucker, size: 1000, depth: 3, rank: 3, relative_noise: 0.05, valid_ratio: 0.5}
cases:
  script: {dataset.root_cells: 135}
  text: {dataset.m_log_m: 45}
problem: {structure: latent, mode_weights: [1, 1, 0]}
lambdas: {values: {from: 8, to: 1.073741824, num: 10}, patience: 1, until_rank: 4}
solvers: [certified-als]
postprocess: unshrink
metrics: [relative_error]
stop: {rel_change: 1e-5}
race: false
repeats: 10
columns:
  - {show: [test_relative_error_solved]}
quick: {repeats: 1, dataset.size: 150}
