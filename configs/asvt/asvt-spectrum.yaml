name: asvt-spectrum
description: ASVT's Figures 2 and 3 and Table 3's last column, the singular values of the distance matrix.
dataset: {loader: usca312, fraction: 1}
split: {train: 1}
solvers:
  # With no penalty, the first iterate from zero is the truncated SVD of the data.
  - name: generalized-soft-impute
    label: truncated SVD
    problem: {penalty: none}
    ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 30, 50, 100, 200, 312]
metrics: [relative_error, smallest_singular_value, nuclear_norm]
stop: {max_iter: 1}
race: false
figures:
  - {name: singular-values, source: summary, phase: path, x: rank, y: smallest_singular_value, ylabel: singular value, xlim: [0, 20], xscale: linear, yscale: linear}
  - {name: cumulative-sums, source: summary, phase: path, x: rank, y: relative_nuclear_norm, ylabel: share of the sum of the singular values, xscale: linear}
  - {name: best-errors, source: summary, phase: path, x: rank, y: train_relative_error, ylabel: relative error, xlim: [0, 20], xscale: linear, yscale: linear}
