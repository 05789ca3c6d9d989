name: link-prediction-causes
description: The nuclear norm on AIS-Impute's signed networks at AltMin's width, on a longer grid, with and without unshrinking, and with as few signs as the paper has.
dataset: {loader: signed-network}
sweep: {dataset.variant: [slashdot, epinions]}
split: {train: 0.8, valid: 0.1, test: 0.1}
cases:
  all signs: {}
  # Table 8 has 64% and 67% as many signs.
  thinned: {split: {train: 0.52, valid: 0.1, test: 0.38}, solvers: [{name: certified-als, label: unshrunk, ranks: 40}]}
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
