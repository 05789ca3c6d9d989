name: soft-impute-medium
description: Soft-Impute's medium-sized example in Section 9.2, against MMMF over a path of 100 lambdas.
# A fifth of the missing entries validate.
dataset: {loader: synthetic, size: [2000, 1000], rank: 500, snr: 10, fraction: 0.2, valid_ratio: 0.8}
lambdas: {fractions: {from: 1, to: 0.01, num: 100, spacing: linear}}
solvers:
  - soft-impute
  - {name: mmmf, label: mmmf (200), ranks: [200]}
  - {name: mmmf, label: mmmf (400), ranks: [400]}
metrics: [relative_mse]
stop: {rel_change: 1e-4}
race: false
columns:
  - {show: [train_relative_mse, path_seconds]}
figures:
  - {name: path, source: summary, phase: path, x: lambda, y: test_relative_mse, ylabel: test error}
quick:
  dataset.size: [200, 100]
  dataset.rank: 50
  lambdas.fractions.num: 20
  solvers: [soft-impute, {name: mmmf, label: mmmf (20), ranks: [20]}, {name: mmmf, label: mmmf (40), ranks: [40]}]
