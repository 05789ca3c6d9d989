name: movielens1m-ais
description: AIS-Impute's Table 6 and Figure 2 on the authors' own matrix of MovieLens-1M.
dataset: {loader: movielens, variant: 1m-ais}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
problem: {loss: square, penalty: nuclear}
lambdas: {fractions: {from: 0.5, to: 0.1, num: 16}, patience: 3, extend: true}
solvers:
  - ais-impute
  - {name: ais-impute, label: ais-impute (as LMaFit stops), stop: {rel_change: 1e-4}}
  - soft-impute
  - softimpute-als
  - {name: active-subspace, inner_steps: 5, cg_tolerance: 0.03}
  - {name: lmafit, init: identity, ranks: [2, 4, 6, 8, 12], postprocess: none, stop: {rel_change: 1e-4}}
  - {name: boost, local_steps: 30}
  - apg
  - trust-region
  - {name: ssgd, width: 20, stop: {max_iter: 100}}
tune_with: certified-als
postprocess: unshrink
metrics: [rmse_normalized, rmse]
stop: {gap: 1e-4, max_iter: 2000, max_seconds: 10000}
repeats: 5
seed: 0
columns:
  - {show: [seconds], by: test_rmse_normalized, down_to: [0.85]}
quick:
  repeats: 1
  lambdas.patience: 1
  optimum: false
  solvers: [ais-impute, {name: lmafit, init: identity, ranks: 4, postprocess: none, stop: {rel_change: 1e-4}}]
