name: quickstart
description: Soft-Impute, AIS-Impute and certified-als on a small generated matrix. No download.
dataset: {loader: synthetic, size: 300, rank: 5, noise: 0.5, fraction: 0.2, valid_ratio: 0.25}
lambdas: {fractions: {from: 0.7, to: 0.07, num: 8}, extend: true}
solvers: [soft-impute, ais-impute, certified-als]
tune_with: certified-als
postprocess: unshrink
metrics: [rmse, relative_error]
repeats: 3
