format: 1
paper: soft-impute
protocol: >-
  The paper's 50%, 20% and 80% are read as draws with replacement. Distinct entries give test errors of 0.57, 0.49 and
  0.20, against its 0.72, 0.59 and 0.60.
items:
  - name: Table 1
    about: Errors and time over a path, against MMMF
    why:
      values:
        says: >-
          Only training errors differ. They move fast with lambda where the test error is flat, and a wide MMMF
          solves Soft-Impute's problem, so the paper's cannot have converged at the same lambda.
        shown_by:
          - says: "At full width its training error here is on average {} times Soft-Impute's (published: 2.5 to 12)"
            config: soft-impute-mmmf
            column: train_relative_mse
            of: {solver: mmmf (100)}
            than: {solver: soft-impute (full SVD)}
            is: [0, 2.48]
            on_average: true
      speed:
        says: Both stop here on a change of 1e-4 in the objective. The paper does not say what MMMF's 1e-4 is of.
        shown_by:
          - says: With the tolerance on its gradient, a full-width MMMF takes {} times as long as Soft-Impute
            config: soft-impute-mmmf-tight
            column: path_seconds
            of: {solver: mmmf}
            than: {solver: soft-impute}
            is: much higher
    tables:
      - where: {case: "rank 30, SNR 3, 5000 draws"}
        keys: solver
        columns: [rank, test_relative_mse, train_relative_mse, path_seconds]
        baseline: {solver: soft-impute (full SVD)}
        rows:
          - [soft-impute (full SVD), 39, 0.7238 ± 0.0027, 0.0720, 4.1745]
          - [mmmf (20), null, 0.7318 ± 0.0031, 0.2875, 48.1090]
          - [mmmf (60), null, 0.7236 ± 0.0027, 0.1730, 62.0230]
          - [mmmf (100), null, 0.7237 ± 0.0027, 0.1784, 96.2750]
      - where: {case: "rank 10, SNR 10, 2000 draws"}
        keys: solver
        columns: [rank, test_relative_mse, train_relative_mse, path_seconds]
        baseline: {solver: soft-impute (full SVD)}
        rows:
          - [soft-impute (full SVD), 37, 0.5877 ± 0.0047, 0.0017, 4.0976]
          - [mmmf (20), null, 0.5807 ± 0.0049, 0.0186, 53.7533]
          - [mmmf (60), null, 0.5823 ± 0.0049, 0.0197, 62.0230]
          - [mmmf (100), null, 0.5823 ± 0.0049, 0.0197, 84.0375]
      - where: {case: "rank 45, SNR 10, 8000 draws"}
        keys: solver
        columns: [rank, test_relative_mse, train_relative_mse, path_seconds]
        baseline: {solver: soft-impute (full SVD)}
        rows:
          - [soft-impute (full SVD), 59, 0.6008 ± 0.0028, 0.0086, 3.8447]
          - [mmmf (20), null, 0.6880 ± 0.0029, 0.4037, 33.8685]
          - [mmmf (60), null, 0.5999 ± 0.0028, 0.0275, 57.3488]
          - [mmmf (100), null, 0.5999 ± 0.0028, 0.0275, 89.4525]
    claims:
      - says: Soft-Impute is far faster
        column: path_seconds
        of: {solver: soft-impute (full SVD)}
        than: {solver: [mmmf (20), mmmf (60), mmmf (100)]}
        is: much lower
      - says: Soft-Impute predicts as well as the best MMMF
        column: test_relative_mse
        of: {solver: soft-impute (full SVD)}
        than: {solver: [mmmf (20), mmmf (60), mmmf (100)]}
        is: no higher
