name: ais-tensor-synthetic
description: AIS-Impute's Tables 10 and 11 and Figure 5, on generated m x m x 3 tensors of Tucker rank 3.
# All 45 m log m entries train. The noise is 0.05 of the mean absolute entry. The third mode is left out.
dataset: {loader: synthetic-tucker, depth: 3, rank: 3, relative_noise: 0.05, m_log_m: 45, valid_ratio: 0.5}
sweep: {dataset.size: [500, 1000, 2000]}
problem: {structure: latent, mode_weights: [1, 1, 0]}
lambdas: {fractions: {from: 0.04, to: 0.002, num: 18}, patience: 1, extend: true}
solvers:
  - certified-als
  - ais-impute
  - {name: ais-impute, label: ais-impute (exact), svd: exact}
  - apg
  - admm-latent
tune_with: certified-als
postprocess: unshrink
metrics: [relative_error]
stop: {gap: 1e-4, suboptimality: 1e-4, max_seconds: 1800}  # the gap lags far behind the suboptimality
optimum: {gap: 1e-6}
repeats: 5
columns:
  - {show: [test_relative_error_solved, postprocess_seconds, iterations]}
quick: {repeats: 1, sweep: {dataset.size: [150]}, stop.gap: 1e-3, optimum.gap: 1e-4}
