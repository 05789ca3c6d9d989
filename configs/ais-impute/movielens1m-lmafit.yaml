name: movielens1m-lmafit
description: LMaFit on MovieLens-1M at the rank of AIS-Impute's Table 6, run on while it overfits.
dataset: {loader: movielens, variant: 1m-ais}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
solvers: [{name: lmafit, init: identity, ranks: 6}]
metrics: [rmse_normalized]
stop: {rel_change: 1e-9, max_iter: 1000}
repeats: 3
columns:
  - {show: [test_rmse_normalized, seconds], by: iteration, up_to: [100]}
quick: {repeats: 1, stop.max_iter: 100}
