name: soft-impute-nesterov
description: Soft-Impute's Table 2 and Figure 5, the time for each lambda of a path against Ji and Ye's method.
dataset: {loader: synthetic, size: 100, rank: 5, snr: 10, valid_ratio: 0.1}
cases:
  i: {dataset.fraction: 0.5}
  ii: {dataset.fraction: 0.2}
  iii: {dataset.fraction: 0.8}
  iv: {dataset.fraction: 0.5, dataset.size: [1000, 500], dataset.rank: 30}
lambdas: {fractions: {from: 0.95, to: 0.008, num: 25}}
solvers:
  - {name: nesterov, label: soft-impute (full SVD), accelerate: false}  # as in the paper
  - nesterov
  - {name: nesterov, label: nesterov (Ji and Ye's step), lipschitz: 100, growth: 1.1}
  - soft-impute
  - {name: certified-als, label: unshrunk, postprocess: unshrink, lambdas: {fractions: {from: 0.95, to: 0.008, num: 25}, patience: 3, extend: true}}
metrics: [relative_mse, nuclear_norm]
stop: {rel_change: 1e-5}
race: false
repeats: 10
columns:
  - {show: [path_seconds]}
figures:
  - name: times
    source: summary
    phase: path
    x: relative_nuclear_norm
    y: seconds
    xlabel: nuclear norm / the largest on the path
    xscale: linear
    yscale: linear
quick: {repeats: 1, lambdas.fractions.num: 12, cases.iv: {dataset.fraction: 0.5, dataset.size: [300, 150], dataset.rank: 10}}
