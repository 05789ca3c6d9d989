name: asvt-convergence
description: ASVT's Table 1 and Figure 1, on a generated matrix without noise.
dataset: {loader: synthetic, size: [1000, 500], rank: 15, fraction: 0.7}
split: {train: 1}
lambdas: {fractions: 2, of: root_size}
solvers:
  - svt
  - asvt
  - {name: asvt, label: asvt (fixed step), line_search: false}
metrics: [relative_error, total_relative_error]
stop: {residual: 1e-17, max_iter: 80}
columns:
  - {show: [total_relative_error], by: iteration, up_to: [20, 40, 60, 80]}
figures:
  - {name: convergence, x: iteration, y: total_relative_error, yscale: log}
quick: {dataset.size: [400, 200]}
