format: 1
paper: soft-impute
items:
  - name: Section 9.2
    about: The 2000 x 1000 example against MMMF
    tables:
      - keys: solver
        columns: [rank, test_relative_mse, train_relative_mse, path_seconds]
        unit: {path_seconds: 3600}
        baseline: {solver: soft-impute}
        rows:
          - [soft-impute, 225, 0.9630, 0.4375, 1.29]
          - [mmmf (200), null, 0.9678, 0.6624, 6.67]
          - [mmmf (400), null, 0.9659, 0.6564, 12.89]
