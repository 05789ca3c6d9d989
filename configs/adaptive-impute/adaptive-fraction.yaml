name: adaptive-fraction
description: Adaptive-Impute's Figures 1 and 2, errors and relative efficiency as more entries are observed.
# The paper tunes the rivals' lambda on the truth. Here it is selected on validation entries, drawn on top.
dataset: {loader: synthetic, size: [1700, 1000], factors: uniform, noise: 1, valid_ratio: 0.1}
sweep: {dataset.fraction: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]}
cases:
  rank 5: {dataset.rank: 5, solvers.0.ranks: 5, solvers.1.ranks: 5, solvers.2.ranks: 5}
  rank 10: {dataset.rank: 10, solvers.0.ranks: 10, solvers.1.ranks: 10, solvers.2.ranks: 10}
  rank 20: {dataset.rank: 20, solvers.0.ranks: 20, solvers.1.ranks: 20, solvers.2.ranks: 20}
  rank 50: {dataset.rank: 50, solvers.0.ranks: 50, solvers.1.ranks: 50, solvers.2.ranks: 50}
lambdas: {fractions: {from: 0.9, to: 0.0001, num: 20}, patience: 1, extend: true}
solvers:
  - {name: adaptive-impute, ranks: 5}
  - {name: soft-impute, label: soft-impute-rank, svd: power, power_steps: 1, ranks: 5}
  - {name: softimpute-als, label: softimpute-als-rank, ranks: 5}
  - {name: soft-impute, svd: power, power_steps: 1}
  - softimpute-als
metrics: [relative_mse, denoised_relative_mse, total_relative_mse]
stop: {rel_change: 1e-4, max_iter: 1000}
race: false
repeats: 100
columns:
  - {show: [denoised_relative_mse, total_relative_mse]}
figures:
  - name: efficiency
    source: summary
    x: dataset.fraction
    y: [denoised_relative_mse, test_relative_mse, total_relative_mse]
    baseline: soft-impute-rank
    ratio: baseline/solver
    xlabel: observed fraction p
    ylabel: [relative training efficiency, relative test efficiency, relative total efficiency]
    xscale: linear
    yscale: linear
  - name: errors
    source: summary
    x: dataset.fraction
    y: [denoised_relative_mse, test_relative_mse, total_relative_mse]
    xlabel: observed fraction p
    ylabel: [training error, test error, total error]
    xscale: linear
quick:
  repeats: 1
  dataset.size: [340, 200]
  sweep.dataset.fraction: [0.2, 0.5, 0.9]
  lambdas.fractions.num: 10
  cases: {rank 5: {dataset.rank: 5}}
