name: movielens10m
description: AIS-Impute's Table 6 and Figure 2 on MovieLens-10M, once. The paper has five repeats and no time limit.
dataset: {loader: movielens, variant: 10m}
split: {train: 0.5, valid: 0.25, test: 0.25}
normalize: zscore
lambdas: {fractions: {from: 0.3, to: 0.04, num: 16}, patience: 2, extend: true, until_rank: 100}  # the paper's rank is 74
solvers:
  - {name: certified-als, stop: {gap: 1e-3}}
  - ais-impute
  - softimpute-als
  - {name: lmafit, init: identity, ranks: [4, 8, 12], postprocess: none}
  - {name: active-subspace, inner_steps: 5, cg_tolerance: 0.03}
  - soft-impute
  - {name: boost, local_steps: 30}
  - {name: cavity-als, postprocess: none, stop: {rel_change: null}}
tune_with: certified-als
postprocess: unshrink
metrics: [rmse_normalized, rmse]
stop: {rel_change: 1e-4, max_seconds: 300}
optimum: {gap: 1e-4}
quick:
  lambdas.fractions: [0.3, 0.2]
  solvers: [certified-als, ais-impute, softimpute-als, soft-impute]
  stop.max_seconds: 10
