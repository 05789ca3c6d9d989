name: soft-impute-optimum
description: The first problem of Soft-Impute's Table 3 solved to its optimum, and under its rank cap at smaller lambdas.
dataset: {loader: synthetic, size: 10000, entries: 100000, rank: 5, snr: 10}
split: {train: 1}
cases:
  lambda_0 / 1.5: {lambdas.fractions: 0.666666667}
  lambda_0 / 3: {lambdas.fractions: 0.333333333}
  lambda_0 / 10: {lambdas.fractions: 0.1}
lambdas: {fractions: 0.666666667}
solvers: [{name: certified-als, ranks: 40}]
metrics: [relative_mse]
stop: {gap: 1e-4, rel_change: 1e-6, max_iter: 300}
optimum: false
columns:
  - {show: [train_relative_mse]}
quick: {dataset.size: 1000, dataset.entries: 10000}
