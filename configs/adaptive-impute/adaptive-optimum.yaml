name: adaptive-optimum
description: Points of Adaptive-Impute's Figures 1 and 2, with every method run to its end, and the rivals' problems solved by certified-als.
dataset: {loader: synthetic, size: [1700, 1000], factors: uniform, noise: 1, valid_ratio: 0.1}
sweep: {dataset.fraction: [0.1, 0.3, 0.5]}
cases:
  rank 5: {dataset.rank: 5, solvers.0.ranks: 5, solvers.1.ranks: 5}
  rank 10: {dataset.rank: 10, solvers.0.ranks: 10, solvers.1.ranks: 10}
  rank 20: {dataset.rank: 20, solvers.0.ranks: 20, solvers.1.ranks: 20}
lambdas: {fractions: {from: 0.3, to: 0.0003, num: 11}, patience: 1, min_gain: 0.001, extend: true}
# softImpute and softImpute-ALS have one optimum, and so have their forms with a rank cap.
solvers:
  - {name: adaptive-impute, ranks: 5, stop: {rel_change: 1e-6}}
  - {name: certified-als, label: softImpute's optimum (rank cap), ranks: 5, stop: {rel_change: 1e-8}}
  - {name: certified-als, label: softImpute's optimum, stop: {gap: 1e-3}}
metrics: [relative_mse, total_relative_mse]
stop: {max_iter: 5000}
race: false
repeats: 3
columns:
  - {show: [total_relative_mse, iterations]}
quick: {repeats: 1, dataset.size: [340, 200], sweep.dataset.fraction: [0.3], cases: {rank 5: {dataset.rank: 5}}}
