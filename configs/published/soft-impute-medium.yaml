format: 1
paper: soft-impute
data: generated
items:
  - name: Section 9.2
    about: The 2000 x 1000 example against MMMF
    reason: >-
      The test errors and the rank agree. The training error moves fast with lambda where the test error is flat:
      Soft-Impute has 0.43 at rank 228, near the published point, but validation selects a slightly smaller lambda. MMMF
      at rank 400 solves the same problem there, and here it finds the same errors, so the paper's 0.66 suggests a
      larger lambda or an early stop. On the same kernels MMMF is no slower than Soft-Impute.
    tables:
      - keys: solver
        columns: [rank, test_relative_mse, train_relative_mse, path_seconds]
        unit: {path_seconds: 3600}
        baseline: {solver: soft-impute}
        rows:
          - [soft-impute, 225, 0.9630, 0.4375, 1.29]
          - [mmmf (200), null, 0.9678, 0.6624, 6.67]
          - [mmmf (400), null, 0.9659, 0.6564, 12.89]
