name: asvt-movielens
description: ASVT's Table 4 and Figures 6 and 7, on MovieLens-100K in raw stars.
# The paper calls its split random, and its errors are those of the published fold u1.
dataset: {loader: movielens, variant: 100k, fold: u1}
split: {train: 1}
lambdas: {values: 1e4}
solvers:
  - {name: svt, step: 2, stop: {max_iter: 200}}
  - asvt
  - {name: asvt, label: asvt (fixed step), line_search: false, step: 2}
metrics: [rmse]
stop: {max_iter: 90}
columns:
  - {show: [iteration, seconds, test_rmse], by: rank, up_to: [1, 2, 3, 4, 5]}
  - {show: [test_rmse], by: iteration, up_to: [40, 80]}
figures:
  - {name: error, x: iteration, y: test_rmse}
  - {name: rank, x: iteration, y: rank}
quick: {solvers.svt.stop.max_iter: 100, stop.max_iter: 45}
