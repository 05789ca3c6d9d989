name: movielens100k-rivals
description: Three rivals of AIS-Impute's Table 6 with the settings of their authors' code, and LMaFit at the paper's rank.
dataset: {loader: movielens, variant: 100k}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
lambdas: {fractions: {from: 0.75, to: 0.2, num: 14}, patience: 3, extend: true}
solvers:
  - ais-impute
  - {name: ais-impute, label: ais-impute (as LMaFit stops), stop: {rel_change: 1e-4}}
  - {name: lmafit, init: identity, ranks: 3, postprocess: none, stop: {rel_change: 1e-4}}
  - {name: boost, local_steps: 30}
  - {name: active-subspace, inner_steps: 5, cg_tolerance: 0.03}
tune_with: certified-als
postprocess: unshrink
metrics: [rmse_normalized, rmse]
optimum: false
repeats: 5
quick: {repeats: 1}
