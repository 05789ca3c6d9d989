name: soft-impute-errors
description: Soft-Impute's Figures 2 to 4, errors along each method's path on generated 100 x 100 matrices.
dataset: {loader: synthetic, size: 100, valid_ratio: 0.2}
cases:
  rank 10, SNR 1, 50% missing: {dataset.rank: 10, dataset.snr: 1, dataset.fraction: 0.5}
  rank 6, SNR 1, 50% missing: {dataset.rank: 6, dataset.snr: 1, dataset.fraction: 0.5}
  rank 5, SNR 10, 80% missing: {dataset.rank: 5, dataset.snr: 10, dataset.fraction: 0.2}
lambdas: {fractions: [0.95, 0.9, 0.85, 0.8, 0.75, 0.7, 0.65, 0.6, 0.55, 0.5, 0.45, 0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1, 0.06, 0.03, 0.015]}
solvers:
  - soft-impute
  - {name: soft-impute, label: soft-impute+, postprocess: unshrink}
  - {name: hard-impute, stop: {max_iter: 100}}
  - {name: mmmf, ranks: [100]}
  - {name: optspace, trim: surplus, ranks: [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 25, 30], stop: {max_iter: 50}}
  - {name: svt, step: 1.9, lambdas: {fractions: 5, of: root_size}, stop: {residual: 1e-4, max_iter: 500}}
metrics: [relative_mse, nuclear_norm]
stop: {rel_change: 1e-5, max_iter: 500}
race: false
repeats: 50
figures:
  - name: errors-nuclear-norm
    source: summary
    phase: path
    x: nuclear_norm
    y: [test_relative_mse, train_relative_mse]
    ylabel: [test error, training error]
    xscale: linear
    yscale: linear
    ylim: [0, 1]
  - name: errors-rank
    source: summary
    phase: path
    solvers: [soft-impute, soft-impute+, hard-impute, optspace, svt]
    x: rank
    y: [test_relative_mse, train_relative_mse]
    ylabel: [test error, training error]
    xscale: linear
    yscale: linear
    ylim: [0, 1]
quick: {repeats: 1, lambdas.fractions: [0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.15, 0.06], solvers.optspace.ranks: [2, 5, 6, 10, 15]}
