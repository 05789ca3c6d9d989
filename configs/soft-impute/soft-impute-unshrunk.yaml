name: soft-impute-unshrunk
description: Soft-Impute's Figure 3 at the optimum, with and without unshrinking, over the paper's 50 draws.
dataset: {loader: synthetic, size: 100, rank: 6, snr: 1, fraction: 0.5, valid_ratio: 0.2}
lambdas: {fractions: {from: 0.95, to: 0.1, num: 18, spacing: linear}}
solvers:
  - {name: certified-als, label: as solved}
  - {name: certified-als, label: unshrunk, postprocess: unshrink}
metrics: [relative_mse]
race: false
repeats: 50
quick: {repeats: 1}
