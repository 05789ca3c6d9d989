name: asvt-settings
description: ASVT's Table 2, iterations to an error of 1e-8 as tau, p, the rank and the size vary.
dataset: {loader: synthetic, size: [1000, 500], rank: 15, fraction: 0.7}
split: {train: 1}
lambdas: {fractions: 2, of: root_size}
cases:
  tau 5: {lambdas.fractions: 5}
  tau 4: {lambdas.fractions: 4}
  tau 3: {lambdas.fractions: 3}
  tau 2: {lambdas.fractions: 2}
  p 0.4: {dataset.fraction: 0.4}
  p 0.5: {dataset.fraction: 0.5}
  p 0.6: {dataset.fraction: 0.6}
  p 0.8: {dataset.fraction: 0.8}
  p 0.9: {dataset.fraction: 0.9}
  rank 5: {dataset.rank: 5}
  rank 10: {dataset.rank: 10}
  rank 20: {dataset.rank: 20}
  rank 50: {dataset.rank: 50}
  400 x 200: {dataset.size: [400, 200]}
  700 x 350: {dataset.size: [700, 350]}
  1500 x 750: {dataset.size: [1500, 750]}
  2000 x 1000: {dataset.size: [2000, 1000]}
  5000 x 2500: {dataset.size: [5000, 2500]}
solvers:
  - {name: svt, stop: {residual: 3e-11, max_iter: 140}}
  - {name: asvt, stop: {residual: 1e-11, max_iter: 140}}
  - {name: asvt, label: asvt (fixed step), line_search: false, stop: {residual: 1e-17, max_iter: 70}}
metrics: [relative_error, total_relative_error]
stop: {every_iteration: true}
columns:
  - {show: [iteration], by: total_relative_error, down_to: [1e-8]}
  - {show: [total_relative_error], by: iteration, up_to: [50]}
figures:
  - {name: convergence, x: iteration, y: total_relative_error, yscale: log}
quick:
  dataset.size: [400, 200]
  dataset.rank: 5
  cases: {tau 5: {lambdas.fractions: 5}, tau 2: {}, p 0.4: {dataset.fraction: 0.4}, rank 15: {dataset.rank: 15}}
