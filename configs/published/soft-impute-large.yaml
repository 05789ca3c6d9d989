format: 1
paper: soft-impute
protocol: These are a few iterations under a rank cap, and not converged solutions. Two rows share one setting.
items:
  - name: Table 3
    about: Very large generated matrices
    why:
      values:
        says: The published training errors are not those of the stated lambda.
        shown_by:
          - says: For the first row the certified optimum has {}
            config: soft-impute-optimum
            column: train_relative_mse
            of: {case: lambda_0 / 1.5}
            is: [0.7084, null]
          - says: At half that lambda it has {}
            config: soft-impute-optimum
            column: train_relative_mse
            of: {case: lambda_0 / 3}
            is: [0, 0.616]
    tables:
      - keys: case
        columns: [rank, seconds, test_relative_mse, train_relative_mse]
        unit: {seconds: 60}
        rows:
          - ["1e4 x 1e4, 1e5 entries, cap 40", 40, 0.2754, 0.9946, 0.6160]
          - ["1e4 x 1e4, 1e5 entries, cap 40", 40, 0.3770, 0.9959, 0.6217]
          - ["1e4 x 1e4, 1e5 entries, cap 50", 50, 0.4292, 0.9962, 0.3862]
          - ["1e4 x 1e4, 1e6 entries", 5, 1.6664, 0.6930, 0.6600]
          - ["1e5 x 1e5, 5e6 entries", 40, 17.2518, 0.9887, 0.8156]
          - ["1e5 x 1e5, 1e7 entries", 5, 20.3142, 0.9803, 0.9761]
          - ["1e6 x 1e5, 1e8 entries", 5, 259.9620, 0.9913, 0.9901]
          - ["1e6 x 1e6, 1e7 entries", 20, 99.6780, 0.9998, 0.5834]
