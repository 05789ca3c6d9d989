name: released
dataset: {loader: parts.py:Waves, size: 20}
split: {train: 0.6, valid: 0.2, test: 0.2}
repeats: 1
lambdas: {fractions: [0.3, 0.1]}
stop: {gap: 1e-6, max_iter: 5}
metrics: [rmse, parts.py:bias, parts.py:agreement]
solvers:
  - {name: soft-impute, label: "=baseline"}
  - parts.py:PlainSteps
  - {name: parts.py:Refill, ranks: [2]}
