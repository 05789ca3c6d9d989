name: adaptive-budget
description: Points of Adaptive-Impute's Figures 1 to 3, with the rivals on R's default of 100 iterations from zero, and with a lambda that is not small.
dataset: {loader: synthetic, size: [1700, 1000], factors: uniform, rank: 5, noise: 1, fraction: 0.1, valid_ratio: 0.1}
cases:
  noise 1: {}
  noise 5: {dataset.noise: 5}
  p 0.5: {dataset.fraction: 0.5}
lambdas: {fractions: {from: 0.3, to: 0.0001, num: 13}, patience: 1, extend: true, warm: false}
solvers:
  - {name: adaptive-impute, ranks: 5, stop: {max_iter: 1000}}
  - {name: soft-impute, label: soft-impute-rank, svd: power, power_steps: 1, ranks: 5}
  - {name: softimpute-als, label: softimpute-als-rank, ranks: 5}
  - {name: softimpute-als, label: softimpute-als-rank (lambda_max / 100), ranks: 5, lambdas: {fractions: 0.01}}
metrics: [relative_mse, total_relative_mse]
stop: {rel_change: 1e-4, max_iter: 100}
race: false
repeats: 3
quick: {repeats: 1, dataset.size: [340, 200]}
