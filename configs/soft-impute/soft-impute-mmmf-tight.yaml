name: soft-impute-mmmf-tight
description: Soft-Impute's Table 1 on 30 lambdas, with MMMF's tolerance of 1e-4 read as one on the gradient.
dataset: {loader: synthetic, size: 100}
cases:
  rank 30, SNR 3, 5000 draws: {dataset.rank: 30, dataset.snr: 3, dataset.fraction: 0.3935, dataset.valid_ratio: 0.308}
  rank 10, SNR 10, 2000 draws: {dataset.rank: 10, dataset.snr: 10, dataset.fraction: 0.1813, dataset.valid_ratio: 0.903}
  rank 45, SNR 10, 8000 draws: {dataset.rank: 45, dataset.snr: 10, dataset.fraction: 0.5507, dataset.valid_ratio: 0.163}
lambdas: {fractions: {from: 1, to: 0.002, num: 30, spacing: linear}}
solvers:
  - soft-impute
  - {name: mmmf, ranks: 100, stop: {rel_change: 1e-8}}  # the objective goes as the gradient's square
metrics: [relative_mse]
stop: {rel_change: 1e-4}
race: false
columns:
  - {show: [path_seconds]}
quick: {lambdas.fractions.num: 3}
