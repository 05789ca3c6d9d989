name: asvt-distances
description: ASVT's Table 3 and Figures 4 and 5, on the distances between 312 cities.
dataset: {loader: usca312, fraction: 0.3}
split: {train: 1}
lambdas: {values: 1e7}
solvers:
  - {name: svt, step: 2, stop: {max_iter: 850}}
  - asvt
metrics: [relative_error, total_relative_error]
stop: {max_iter: 350, every_iteration: true}
columns:
  - {show: [iteration, seconds, total_relative_error], by: rank, up_to: [0, 1, 2, 3, 4]}
  - {show: [total_relative_error], by: iteration, up_to: [100, 300]}
figures:
  - {name: error, x: iteration, y: total_relative_error, yscale: linear}
  - {name: rank, x: iteration, y: rank}
quick: {solvers.svt.stop.max_iter: 300, stop.max_iter: 120}
