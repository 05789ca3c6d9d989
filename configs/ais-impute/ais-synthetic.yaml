name: ais-synthetic
description: AIS-Impute's Tables 3 and 4 and Figure 1, on generated matrices of rank 5.
# All 15 m log m entries train; validation entries are drawn on top. 0.05 is a standard deviation.
dataset: {loader: synthetic, rank: 5, noise: 0.05, m_log_m: 15, valid_ratio: 0.5}
sweep: {dataset.size: [500, 1000, 2000]}
lambdas: {fractions: {from: 0.5, to: 0.003, num: 36}, patience: 1, extend: true}
solvers:
  - ais-impute
  - {name: ais-impute, label: ais-impute (exact), svd: exact}
  - apg
  - {name: soft-impute, stop: {max_seconds: 1800}}
tune_with: ais-impute
postprocess: unshrink
metrics: [relative_error]
repeats: 5
columns:
  - {show: [test_relative_error_solved, postprocess_seconds, iterations]}
quick: {repeats: 1, sweep: {dataset.size: [250]}}
