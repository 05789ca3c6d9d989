name: soft-impute-netflix
description: Soft-Impute's Table 4, ten iterations under a rank cap at lambda = lambda_max / c, tested on the probe set.
dataset: {loader: netflix, probe: true}
split: {train: 1}
lambdas: {fractions: 0.004}
cases:
  c = 250: {lambdas.fractions: 0.004, solvers.0.ranks: 42, solvers.1.ranks: 42}
  c = 300: {lambdas.fractions: 0.00333333333, solvers.0.ranks: 66, solvers.1.ranks: 66}
  c = 500: {lambdas.fractions: 0.002, solvers.0.ranks: 81, solvers.1.ranks: 81}
  c = 600: {lambdas.fractions: 0.00166666667, solvers.0.ranks: 95, solvers.1.ranks: 95}
solvers:
  - {name: certified-als, ranks: 42}
  - {name: soft-impute, ranks: 42}
postprocess: unshrink-means
metrics: [rmse]
stop: {rel_change: 1e-4, max_iter: 10}
optimum: false
figures:
  - {name: error-time, x: seconds, y: test_rmse, xscale: log}
quick: {stop.max_iter: 2, stop.max_seconds: 5}
