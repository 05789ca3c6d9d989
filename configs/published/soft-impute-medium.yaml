format: 1
paper: soft-impute
items:
  - name: Section 9.2
    about: The 2000 x 1000 example against MMMF
    why:
      values:
        says: As for Table 1.
        shown_by:
          - says: At rank 400, MMMF's training error is {} times Soft-Impute's
            config: soft-impute-medium
            column: train_relative_mse
            of: {solver: mmmf (400)}
            than: {solver: soft-impute}
            is: similar
      speed:
        says: As for Table 1.
        shown_by:
          - says: With the tolerance on its gradient, a full-width MMMF takes {} times as long as Soft-Impute
            config: soft-impute-mmmf-tight
            column: path_seconds
            of: {solver: mmmf}
            than: {solver: soft-impute}
            is: much higher
    tables:
      - keys: solver
        columns: [rank, test_relative_mse, train_relative_mse, path_seconds]
        unit: {path_seconds: 3600}
        baseline: {solver: soft-impute}
        rows:
          - [soft-impute, 225, 0.9630, 0.4375, 1.29]
          - [mmmf (200), null, 0.9678, 0.6624, 6.67]
          - [mmmf (400), null, 0.9659, 0.6564, 12.89]
