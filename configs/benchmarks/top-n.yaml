name: top-n
description: One-class completion against popularity, EASE and implicit's ALS, for lists of what a user will rate.
dataset: {loader: movielens, variant: 100k}
split: {train: 0.9, valid: 0.1}
problem: {structure: one-class}
lambdas: {fractions: {from: 0.16, to: 0.03, num: 17}, patience: 2, settle: 2e-3}
metrics: [ndcg@10, precision@10, recall@10]
stop: {gap: 1e-2}
optimum: false
refit: true
solvers:
  - {name: certified-als, tune: {zero_weight: [0.4, 0.5, 0.6]}}
  - popularity
  - {name: ease, tune: {ridge: [100, 200, 300, 500, 800, 1300]}}
  - name: implicit
    ridge: 28
    first_budget: 2
    tune: {ridge: [12, 15, 19, 23, 28, 34, 42, 52], rank: [32, 64, 128, 256], confidence: [1, 1.5, 2, 3, 5]}
cases:
  u1: {dataset.fold: u1}
  u2: {dataset.fold: u2}
  u3: {dataset.fold: u3}
  u4: {dataset.fold: u4}
  u5: {dataset.fold: u5}
  1m-ais: {dataset.variant: 1m-ais, split: {train: 0.8, valid: 0.1, test: 0.1}}
figures:
  - {name: ndcg-time, x: seconds, y: test_ndcg@10, xscale: log}
quick:
  cases:
    u1: {dataset.fold: u1, solvers: [certified-als, popularity, ease]}
