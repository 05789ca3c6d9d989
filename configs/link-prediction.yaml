name: link-prediction
description: AIS-Impute's Table 9 and Figure 4, the signs of links under the logistic loss.
dataset: {loader: signed-network}
sweep: {dataset.variant: [slashdot, epinions]}
split: {train: 0.8, valid: 0.1, test: 0.1}
problem: {loss: logistic}
lambdas: {values: [20, 14, 10, 7, 5], patience: 1, extend: true, until_rank: 40}
solvers:
  - ais-impute
  - active-subspace
  - {name: altmin, ranks: [10, 20, 40], lambdas: {values: [10, 5, 2.5, 1.25], patience: 1, extend: true}, postprocess: none}
tune_with: certified-als
postprocess: unshrink
metrics: [sign_accuracy]
stop: {rel_change: 1e-4, max_seconds: 1800}
optimum: false
repeats: 5
figures:
  - {name: accuracy-time, x: seconds, y: test_sign_accuracy, xscale: log, ylim: [0.75, null]}
quick: {repeats: 1, sweep.dataset.variant: [bitcoin-alpha, bitcoin-otc], lambdas.values: [8, 5, 3], solvers.altmin.ranks: [5, 10]}
