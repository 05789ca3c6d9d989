name: link-prediction-causes
description: AIS-Impute's signed networks with the nuclear norm at AltMin's width, with as few signs as the paper has, and at its ranks.
dataset: {loader: signed-network}
sweep: {dataset.variant: [slashdot, epinions]}
split: {train: 0.8, valid: 0.1, test: 0.1}
cases:
  all signs: {}
  # Table 8 has 64% and 67% as many signs.
  thinned: {split: {train: 0.52, valid: 0.1, test: 0.38}, solvers: [{name: certified-als, label: unshrunk, ranks: 40}]}
  # The lambda at which the ranks are nearest to Table 9's.
  low rank:
    lambdas: {values: 7.071}
    stop.rel_change: 1e-4
    solvers: [ais-impute, {name: altmin, ranks: 40, lambdas: {values: 1.25}, postprocess: none}]
problem: {loss: logistic}
lambdas: {values: {from: 20, to: 0.625, num: 11}, patience: 2, extend: true}
solvers:
  - {name: certified-als, label: unshrunk, ranks: 40}
  - {name: certified-als, label: as solved, ranks: 40, postprocess: none}
postprocess: unshrink
metrics: [sign_accuracy]
stop: {rel_change: 1e-3}
race: false
repeats: 3
quick: {repeats: 1, sweep.dataset.variant: [bitcoin-alpha]}
