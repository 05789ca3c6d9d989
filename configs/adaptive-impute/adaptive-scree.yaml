name: adaptive-scree
description: Adaptive-Impute's Figure 6, the top singular values of MovieLens-100K with zeros for the missing ratings.
dataset: {loader: movielens, variant: 100k}
split: {train: 1}
solvers:
  # With no penalty, the first iterate from zero is the truncated SVD of the data.
  - name: generalized-soft-impute
    label: truncated SVD
    problem: {penalty: none}
    ranks: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25,
      26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48, 49, 50]
metrics: [rmse, smallest_singular_value]
stop: {max_iter: 1}
race: false
figures:
  - {name: scree, source: summary, phase: path, x: rank, y: smallest_singular_value, ylabel: singular value, xscale: linear, yscale: log}
quick: {solvers.0.ranks: [1, 2, 3, 4, 5, 6, 8, 10]}
