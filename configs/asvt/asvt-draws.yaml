name: asvt-draws
description: How far two rows of ASVT's Table 2 move from one draw to the next.
dataset: {loader: synthetic, size: [1000, 500], rank: 15, fraction: 0.7}
split: {train: 1}
lambdas: {fractions: 2, of: root_size}
cases:
  400 x 200: {dataset.size: [400, 200], repeats: 10}
  tau 3: {lambdas.fractions: 3, repeats: 5, solvers: [{name: asvt, label: asvt (fixed step), line_search: false}]}
solvers: [svt, {name: asvt, label: asvt (fixed step), line_search: false}]
metrics: [relative_error, total_relative_error]
stop: {residual: 1e-9, max_iter: 140, every_iteration: true}
columns:
  - {show: [iteration], by: total_relative_error, down_to: [1e-8]}
quick: {cases: {400 x 200: {dataset.size: [400, 200]}}}
