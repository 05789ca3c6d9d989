name: ais-synthetic-early
description: AIS-Impute's Figure 1 until the objective is within 1e-3 of the optimum, with APG as the authors' code has it too.
dataset: {loader: synthetic, rank: 5, noise: 0.05, m_log_m: 15, valid_ratio: 0.5}
sweep: {dataset.size: [500, 1000]}
lambdas: {fractions: {from: 0.5, to: 0.003, num: 36}, patience: 1, extend: true}
solvers:
  - ais-impute
  - apg
  - {name: apg, label: apg (no line search), line_search: false, restart: true, decay: 0.8}
tune_with: ais-impute
postprocess: unshrink
metrics: [relative_error]
stop: {gap: 1e-4, suboptimality: 1e-3}
optimum: {gap: 1e-6}
repeats: 3
columns:
  - {show: [iterations]}
quick: {repeats: 1, sweep: {dataset.size: [250]}}
