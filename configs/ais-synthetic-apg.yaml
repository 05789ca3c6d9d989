name: ais-synthetic-apg
description: AIS-Impute's Figure 1, with APG as the authors' own code writes it, with restarts and no line search.
dataset: {loader: synthetic, rank: 5, noise: 0.05, m_log_m: 15, valid_ratio: 0.5}
sweep: {dataset.size: [500, 1000]}
lambdas: {fractions: {from: 0.5, to: 0.003, num: 36}, patience: 1, extend: true}
solvers:
  - ais-impute
  - {name: ais-impute, label: ais-impute (exact), svd: exact}
  - {name: apg, line_search: false, restart: true, decay: 0.8}
tune_with: ais-impute
postprocess: unshrink
metrics: [relative_error]
optimum: false
repeats: 3
columns:
  - {show: [iterations]}
quick: {repeats: 1, sweep: {dataset.size: [250]}}
