name: beyond-the-papers
description: The papers' main experiments on accuracy, each with its own method, its best rival, certified-als and cavity-als.
# All but cavity-als are tuned on validation entries, which it never sees.
dataset: synthetic
solvers: [cavity-als]
metrics: [relative_error, rmse_normalized]
optimum: false
repeats: 3
cases:
  Soft-Impute, Figure 2:
    dataset: {loader: synthetic, size: 100, rank: 10, snr: 1, fraction: 0.5, valid_ratio: 0.2}
    lambdas: &path {fractions: {from: 0.9, to: 0.01, num: 30}, patience: 2, extend: true}
    solvers: &soft-impute
      - {name: soft-impute, stop: {rel_change: 1e-5, max_iter: 500}}
      - {name: optspace, trim: surplus, ranks: [2, 3, 4, 5, 6, 8, 10], stop: {rel_change: 1e-5, max_iter: 50}}
      - certified-als
      - cavity-als
  Soft-Impute, Figure 3:
    dataset: {loader: synthetic, size: 100, rank: 6, snr: 1, fraction: 0.5, valid_ratio: 0.2}
    lambdas: *path
    solvers: *soft-impute
    solvers.soft-impute.postprocess: unshrink
  Soft-Impute, Figure 4:
    dataset: {loader: synthetic, size: 100, rank: 5, snr: 10, fraction: 0.2, valid_ratio: 0.2}
    lambdas: *path
    solvers: *soft-impute
    solvers.soft-impute.postprocess: unshrink
  ASVT, Table 1:
    dataset: {loader: synthetic, size: [1000, 500], rank: 15, fraction: 0.7, valid_ratio: 0.05}
    solvers:
      - {name: asvt, lambdas: {fractions: 2, of: root_size}, stop: {residual: 1e-17, max_iter: 80}}
      - {name: lmafit, ranks: [10, 15, 20], stop: {residual: 1e-13, max_iter: 200}}
      - {name: certified-als, lambdas: {fractions: [0.1, 0.01, 0.001]}, postprocess: unshrink}
      - cavity-als
  ASVT, Table 3:
    dataset: {loader: usca312, fraction: 0.3}
    split: {train: 0.9, valid: 0.1}
    solvers:
      - {name: asvt, lambdas: {values: 1e7}, stop: {max_iter: 350}}
      - {name: lmafit, ranks: [3, 4, 5, 6, 8], stop: {rel_change: 1e-4}}
      - {name: certified-als, lambdas: {fractions: {from: 0.03, to: 0.0003, num: 9}, patience: 1}}
      - cavity-als
  Adaptive-Impute, Figure 3:
    dataset: {loader: synthetic, size: [1700, 1000], rank: 10, factors: uniform, noise: 30, fraction: 0.1, valid_ratio: 0.1}
    lambdas: *path
    solvers:
      - {name: adaptive-impute, ranks: [8, 10, 12], stop: {rel_change: 1e-4}}
      - {name: lmafit, ranks: [8, 10, 12], stop: {rel_change: 1e-4}}
      - certified-als
      - cavity-als
  Adaptive-Impute, Figure 7:
    dataset: {loader: movielens, variant: 100k, fold: u1}
    split: {train: 0.95, valid: 0.05}
    lambdas: {values: [40, 28, 20, 15, 11, 8, 5.5, 4, 2.5], patience: 1}
    solvers:
      - {name: adaptive-impute, ranks: 3, clip: true, postprocess: clip, stop: {rel_change: 1e-5, max_iter: 300}}
      - {name: softimpute-als, ranks: 3, stop: {rel_change: 1e-5, max_iter: 3000}}
      - certified-als
      - cavity-als
  AIS-Impute, Table 3:
    dataset: {loader: synthetic, size: 1000, rank: 5, noise: 0.05, m_log_m: 15, valid_ratio: 0.5}
    lambdas: {fractions: {from: 0.1, to: 0.003, num: 14}, patience: 1, extend: true}
    solvers: &ais-impute
      - {name: ais-impute, postprocess: unshrink}
      - {name: lmafit, init: identity, ranks: [2, 3, 4, 5, 6, 8], stop: {rel_change: 1e-4}}
      - {name: certified-als, postprocess: unshrink}
      - cavity-als
  AIS-Impute, Table 6, 100K:
    dataset: {loader: movielens, variant: 100k}
    split: &halves {train: 0.5, valid: 0.25, test: 0.25}
    normalize: zscore
    lambdas: {fractions: {from: 0.75, to: 0.2, num: 14}, patience: 2, extend: true}
    solvers: *ais-impute
  AIS-Impute, Table 6, 1M:
    dataset: {loader: movielens, variant: 1m-ais}
    split: *halves
    normalize: zscore
    lambdas: {fractions: {from: 0.4, to: 0.1, num: 10}, patience: 1, extend: true}
    solvers: *ais-impute
  AIS-Impute, Table 9, Slashdot: &signs
    dataset: {loader: signed-network, variant: slashdot}
    split: {train: 0.8, valid: 0.1, test: 0.1}
    problem: {loss: logistic}
    metrics: [sign_accuracy]
    lambdas: {values: [20, 14, 10, 7, 5], patience: 1, extend: true, until_rank: 40}
    tune_with: certified-als
    solvers:
      - {name: ais-impute, postprocess: unshrink, stop: {rel_change: 1e-4}}
      - {name: altmin, ranks: [10, 20, 40], lambdas: {values: [10, 5, 2.5, 1.25], patience: 1, extend: true}, stop: {rel_change: 1e-4}}
      - {name: certified-als, postprocess: unshrink}
      - {name: cavity-als, problem: {loss: square}}
  AIS-Impute, Table 9, Epinions: {<<: *signs, dataset: {loader: signed-network, variant: epinions}}
  AIS-Impute, Table 10:
    dataset: {loader: synthetic-tucker, size: 500, depth: 3, rank: 3, relative_noise: 0.05, m_log_m: 45, valid_ratio: 0.5}
    problem: {structure: latent, mode_weights: [1, 1, 0]}
    lambdas: {fractions: {from: 0.03, to: 0.003, num: 8}, patience: 1, extend: true}
    solvers:
      - {name: ais-impute, postprocess: unshrink, stop: {rel_change: 1e-5}}
      - {name: geomcg, ranks: [2, 3, 4], stop: {rel_change: 1e-5, max_iter: 200}}
      - {name: certified-als, postprocess: unshrink, stop: {gap: 1e-3}}
      - cavity-als
  TCNR, Table 3:
    dataset:
      {loader: synthetic-cp, size: 250, depth: 5, factors: centered-normal, weights: uniform, noise: 0.01, sides_log_cells: 5, valid_ratio: 0.5}
    problem: {structure: latent, mode_weights: [1, 1, 0]}
    lambdas: &steep {fractions: {from: 0.3, to: 0.001, num: 9}, patience: 1}
    solvers: &tcnr
      - name: tcnr
        problem: {structure: overlapped-surrogate, penalty: lsp}
        lambdas: {values: [1, 0.5, 0.25]}
        ranks: 5
        decay: 0
        power_steps: 0
        restart: true
        stop: {rel_change: 1e-5, max_iter: 5000}
      - {name: cp-wopt, ranks: [4, 5, 6], stop: {rel_change: 1e-6, max_iter: 500}}
      - {name: certified-als, postprocess: unshrink, stop: {gap: 1e-2}}
      - cavity-als
  TCNR, Table 4:
    dataset:
      {loader: synthetic-cp, size: 100, factors: centered-uniform, weights: centered-normal, noise: 0.01, log_cells_per_side: 0.6, valid_ratio: 0.5}
    problem: {structure: latent}
    lambdas: *steep
    solvers: *tcnr
    solvers.tcnr.lambdas.values: [0.0333, 0.0167, 0.00833]
columns:
  - {show: [path_seconds]}
figures:
  - {name: error-time, x: seconds, y: test_relative_error, xscale: log, yscale: log}
quick:
  repeats: 1
  cases:
    Soft-Impute, Figure 4:
      dataset: {loader: synthetic, size: 100, rank: 5, snr: 10, fraction: 0.2, valid_ratio: 0.2}
      solvers: [{name: optspace, trim: surplus, ranks: data, stop: {max_iter: 50}}, cavity-als]
    AIS-Impute, Table 6, 100K: {dataset: {loader: movielens, variant: 100k}, split: *halves, normalize: zscore}
    TCNR, Table 4:
      dataset: {loader: synthetic-cp, size: 40, noise: 0.01, fraction: 0.15, valid_ratio: 0.1}
      problem: {structure: factored}
