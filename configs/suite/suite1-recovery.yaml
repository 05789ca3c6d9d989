name: suite1-recovery
description: "The suite's track on exact recovery: how often the error gets under 1e-6, and how soon."
dataset: {loader: synthetic, size: 200, rank: 4, sampling: covered}
split: {train: 1}
sweep: {dataset.condition: [2, 100], dataset.oversampling: [1.5, 2.5, 4]}
# The methods with no lambda to choose. Those that take a rank are told the true one.
solvers:
  - {name: adaptive-impute, ranks: data}
  - {name: asvt, lambdas: &threshold {fractions: 5, of: frobenius}}
  - cavity-als
  - {name: gnmr, ranks: data}
  - {name: lmafit, ranks: data}
  - {name: lrgeomcg, ranks: data}
  - {name: lrgeomcg-pursuit, ranks: data}
  - {name: matrix-irls, ranks: data}
  - {name: optspace, ranks: data}
  - {name: scaled-gd, ranks: data}
  - {name: svt, lambdas: *threshold}
metrics: [relative_error, success]
stop: {residual: 1e-10, max_iter: 100000, max_seconds: 2}
optimum: false
repeats: 3
columns:
  - {show: [seconds], by: test_relative_error, down_to: [1e-6], average: median}
figures:
  - {name: error-time, x: seconds, y: test_relative_error, xscale: log, yscale: log}
