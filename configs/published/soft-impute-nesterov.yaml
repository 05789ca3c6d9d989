format: 1
paper: soft-impute
protocol: Validation entries, drawn on top, select lambda.
items:
  - name: Table 2
    about: Test errors in four examples
    tables:
      - where: {solver: soft-impute}
        keys: case
        columns: test_relative_mse
        rows: [[i, 0.4757], [ii, 0.0668], [iii, 0.0022], [iv, 0.0028]]
  - name: Figure 5
    about: Time along the path, against Ji and Ye's method
    claims:
      - says: Soft-Impute compares very favourably in time
        column: path_seconds
        of: {solver: soft-impute (full SVD)}
        than: {solver: nesterov}
        is: lower
      - says: Both reach the same errors
        column: test_relative_mse
        of: {solver: soft-impute}
        than: {solver: nesterov}
        is: similar
