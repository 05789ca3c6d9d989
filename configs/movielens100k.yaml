name: movielens100k
description: AIS-Impute's Table 6 and Figure 2 on MovieLens-100K.
dataset: {loader: movielens, variant: 100k}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
problem: {loss: square, penalty: nuclear}
lambdas: {fractions: {from: 0.75, to: 0.2, num: 14}, patience: 3, extend: true}
solvers:
  - ais-impute
  - soft-impute
  - softimpute-als
  - active-subspace
  - {name: lmafit, ranks: [1, 2, 3, 4, 6], postprocess: none, stop: {rel_change: 1e-4}}
  - boost
  - apg
  - trust-region
  - {name: ssgd, width: 10, stop: {max_iter: 100}}
tune_with: ais-impute
postprocess: unshrink
metrics: [rmse_normalized, rmse]
stop: {gap: 1e-4, max_iter: 2000, max_seconds: 600}
repeats: 5
seed: 0
quick: {repeats: 1, solvers.ssgd.stop.max_iter: 20}
