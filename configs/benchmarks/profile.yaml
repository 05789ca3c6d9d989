name: profile
description: The nuclear-norm solvers on real and generated matrices, each to within 1e-4 of the optimum or for 10 s.
dataset: {loader: synthetic, size: 500, rank: 5, noise: 0.05, m_log_m: 15}
split: {train: 1}
lambdas: {fractions: 0.05}
# Each kind of matrix in the papers, at a lambda of low rank or of high. All take the square loss, as every solver can.
cases:
  AIS-Impute's 500 x 500: {}
  AIS-Impute's 1000 x 1000: {dataset.size: 1000, lambdas.fractions: 0.1}
  Soft-Impute's 100 x 100: {dataset: {loader: synthetic, size: 100, rank: 10, snr: 1, fraction: 0.5}, lambdas.fractions: 0.35}
  Soft-Impute's 1e4 x 1e4: {dataset: {loader: synthetic, size: 10000, rank: 5, snr: 10, entries: 1000000}, lambdas.fractions: 0.667}
  ASVT's 1000 x 500: {dataset: {loader: synthetic, size: [1000, 500], rank: 15, fraction: 0.7}, lambdas.fractions: 0.05}
  Adaptive-Impute's 1700 x 1000:
    {dataset: {loader: synthetic, size: [1700, 1000], factors: uniform, rank: 10, noise: 15, fraction: 0.1}, lambdas.fractions: 0.2}
  MovieLens-100K, low rank: &ratings
    {dataset: {loader: movielens, variant: 100k}, split: {train: 0.5, test: 0.5}, normalize: zscore, lambdas.fractions: 0.41}
  MovieLens-100K, high rank: {<<: *ratings, lambdas.fractions: 0.24}
  MovieLens-1M: {<<: *ratings, dataset: {loader: movielens, variant: 1m-ais}, lambdas.fractions: 0.236}
  USCA312: {dataset: {loader: usca312, fraction: 0.3}, lambdas.fractions: 0.01}
  Bitcoin Alpha: {dataset: {loader: signed-network, variant: bitcoin-alpha}, lambdas.fractions: 0.3}
  Bitcoin OTC: {dataset: {loader: signed-network, variant: bitcoin-otc}, lambdas.fractions: 0.3}
  Slashdot: {dataset: {loader: signed-network, variant: slashdot}, lambdas.fractions: 0.4}
  Epinions: {dataset: {loader: signed-network, variant: epinions}, lambdas.fractions: 0.4}
solvers:
  - certified-als
  - ais-impute
  - softimpute-als
  - soft-impute
  - {name: apg, structured: true}
  - active-subspace
  - boost
  - trust-region
metrics: [rmse]
stop: {suboptimality: 1e-4, max_iter: 100000, max_seconds: 10, every_iteration: true}
optimum: {gap: 1e-6}
figures:
  - {name: profile, kind: profile, source: summary, x: seconds, title: "Time to within 1e-4 of the optimum, on 8 real and 6 generated matrices"}
quick: {figures.0.title: null, cases: {small: {dataset.size: 100, dataset.m_log_m: 8}}}
