name: recovery
description: Exact recovery of a 1000 x 1000 matrix of rank 5 from few entries. All but cavity-als are told the rank.
dataset: {loader: synthetic, size: 1000, rank: 5, sampling: redrawn}
split: {train: 1}
sweep: {dataset.condition: [10, 1e5], dataset.oversampling: [1.05, 1.1, 1.2, 1.4, 1.5, 2]}
solvers: [cavity-als]
# The limits on iterations are those of Kümmerle and Mayrink Verdun's comparison, and for gnmr its authors'.
cases:
  covered: {dataset.sampling: covered}
  redrawn: {sweep.dataset.oversampling: [1.4, 1.5, 2]}
  outliers:
    dataset.outliers: 0.05
    sweep.dataset.condition: [10]
    sweep.dataset.oversampling: [3]
    stop: {}  # the outliers swamp the residual
  rivals, condition 10:
    sweep.dataset.condition: [10]
    sweep.dataset.oversampling: [1.3, 1.6, 2, 2.4, 2.8, 3.2]
    solvers: &rivals
      - cavity-als
      - &irls {name: matrix-irls, ranks: data, stop: {max_iter: 400}}
      - &lrgeomcg {name: lrgeomcg, ranks: data}
      - &pursuit {name: lrgeomcg-pursuit, ranks: data}
      - &lmafit {name: lmafit, ranks: data, init: identity}
      - &scaled {name: scaled-gd, ranks: data}
  rivals, condition 1e5: {sweep.dataset.condition: [1e5], sweep.dataset.oversampling: [1.6, 2], solvers: *rivals}
  # The easier matrices on which the published rates were measured.
  published, MatrixIRLS at 10:
    <<: &published {dataset.vectors: positive, repeats: 20}
    sweep.dataset.condition: [10]
    sweep.dataset.oversampling: [1.5, 1.6]
    solvers: [*irls]
  published, first order at 10:
    <<: *published
    sweep.dataset.condition: [10]
    sweep.dataset.oversampling: [2.8, 3.2]
    solvers: [*lrgeomcg, *lmafit, *scaled]
  published, MatrixIRLS at 1e5:
    <<: *published
    sweep.dataset.condition: [1e5]
    sweep.dataset.oversampling: [1.6, 2]
    solvers: [*irls]
  published, Pursuit at 1e5:
    repeats: 20  # These rates alone were measured later, on Gaussian matrices.
    sweep.dataset.condition: [1e5]
    sweep.dataset.oversampling: [1.6, 1.8]
    solvers: [*pursuit, {<<: *pursuit, label: lrgeomcg-pursuit (rough directions), power_steps: 4}]
  published, first order at 1e5:
    <<: *published
    sweep.dataset.condition: [1e5]
    sweep.dataset.oversampling: [4]
    solvers: [*lrgeomcg, *lmafit, *scaled]
  race:
    sweep.dataset.condition: [10]
    sweep.dataset.oversampling: [2]
    repeats: 1
    solvers:
      [cavity-als, *irls, {name: gnmr, ranks: data, stop: {max_iter: 100}}, *pursuit, *lrgeomcg, *lmafit, *scaled]
metrics: [relative_error, success]
stop: {residual: 1e-12, rel_change: 1e-9, max_iter: 4000}
repeats: 10
columns:
  - {show: [test_relative_error, seconds], average: median}
  - {show: [seconds], by: test_relative_error, down_to: [1e-9], average: median}
figures:
  - name: transitions
    source: summary
    where: {case: ["rivals, condition 10", "rivals, condition 1e5"]}
    panels: [case, dataset.condition]
    x: dataset.oversampling
    y: test_relative_error
    average: median
    xlabel: oversampling
    xscale: linear
    yscale: log
  - {name: race, where: {case: race}, x: seconds, y: test_relative_error, xscale: log, yscale: log}
  - name: success
    kind: heatmap
    where: {case: [covered, redrawn]}
    x: dataset.oversampling
    y: dataset.condition
    color: test_success
    colorlim: [0, 1]
quick:
  dataset.size: 100
  dataset.rank: 2
  repeats: 1
  stop.residual: 1e-10
  sweep: {dataset.condition: [10], dataset.oversampling: [5]}
  cases:
    covered: {dataset.sampling: covered, sweep.dataset.oversampling: [1.5]}
    outliers: {dataset.outliers: 0.05, stop: {}}
    race:
      solvers: [cavity-als, *irls, {name: gnmr, ranks: data, inner_steps: 100}, *pursuit, *lrgeomcg, *lmafit, *scaled]
