name: soft-impute-mmmf
description: Soft-Impute's Table 1, against MMMF over a path of 150 lambdas.
dataset: {loader: synthetic, size: 100}
# The paper's errors are those of cells drawn with replacement: a share f of draws sees 1 - exp(-f) of the matrix.
# A fifth of the missing entries validate.
cases:
  rank 30, SNR 3, 5000 draws: {dataset.rank: 30, dataset.snr: 3, dataset.fraction: 0.3935, dataset.valid_ratio: 0.308}
  rank 10, SNR 10, 2000 draws: {dataset.rank: 10, dataset.snr: 10, dataset.fraction: 0.1813, dataset.valid_ratio: 0.903}
  rank 45, SNR 10, 8000 draws: {dataset.rank: 45, dataset.snr: 10, dataset.fraction: 0.5507, dataset.valid_ratio: 0.163}
lambdas: &grid {fractions: {from: 1, to: 0.002, num: 150, spacing: linear}}
solvers:
  - {name: nesterov, label: soft-impute (full SVD), accelerate: false}  # as in the paper
  - soft-impute
  - {name: mmmf, label: mmmf (20), ranks: [20]}
  - {name: mmmf, label: mmmf (60), ranks: [60]}
  - {name: mmmf, label: mmmf (100), ranks: [100]}
  - {name: mmmf, label: mmmf (100 from zero), ranks: [100], lambdas: {<<: *grid, warm: false}}
metrics: [relative_mse]
stop: {rel_change: 1e-4}
race: false
repeats: 50
columns:
  - {show: [train_relative_mse, path_seconds]}
figures:
  - {name: path, source: summary, phase: path, x: lambda, y: test_relative_mse, ylabel: test error}
quick: {repeats: 1, lambdas.fractions.num: 25, solvers.5.lambdas.fractions.num: 25}
