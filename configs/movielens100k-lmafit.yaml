name: movielens100k-lmafit
description: LMaFit at the rank that AIS-Impute's Table 6 gives it, on the splits of movielens100k.
dataset: {loader: movielens, variant: 100k}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
lambdas: {fractions: {from: 0.75, to: 0.2, num: 14}, patience: 3}
solvers:
  - ais-impute
  - {name: lmafit, ranks: 3, postprocess: none, stop: {rel_change: 1e-4}}
postprocess: unshrink
metrics: [rmse_normalized, rmse]
optimum: false
repeats: 5
quick: {repeats: 1}
