name: soft-impute-large
description: Soft-Impute's Table 3, a few iterations under a rank cap on very large generated matrices.
dataset: {loader: synthetic, rank: 5, snr: 10}
split: {train: 1}
cases:
  1e4 x 1e4, 1e5 entries, cap 40: {dataset.size: 10000, dataset.entries: 100000, stop.max_iter: 100}
  1e4 x 1e4, 1e5 entries, cap 50: {dataset.size: 10000, dataset.entries: 100000, stop.max_iter: 100, solvers.0.ranks: 50}
  1e4 x 1e4, 1e6 entries: {dataset.size: 10000, dataset.entries: 1000000, stop.max_iter: 100}
  1e5 x 1e5, 5e6 entries: {dataset.size: 100000, dataset.entries: 5000000}
  1e5 x 1e5, 1e7 entries: {dataset.size: 100000, dataset.entries: 10000000}
  1e6 x 1e6, 1e7 entries: {dataset.size: 1000000, dataset.entries: 10000000, solvers.0.ranks: 20, lambdas.fractions: 0.5}
  1e6 x 1e5, 1e8 entries: {dataset.size: [1000000, 100000], dataset.entries: 100000000}
lambdas: {fractions: 0.666666667}
solvers:
  - {name: soft-impute, ranks: 40}
metrics: [relative_mse]
stop: {rel_change: 1e-4, max_iter: 15}
optimum: false
columns:
  - {show: [train_relative_mse, iterations]}
figures:
  - {name: errors, x: iteration, y: train_relative_mse, ylabel: training error}
quick:
  cases:
    3e3 x 3e3, 3e4 entries: {dataset.size: 3000, dataset.entries: 30000}
    3e3 x 3e3, 3e5 entries: {dataset.size: 3000, dataset.entries: 300000}
