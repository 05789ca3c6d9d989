format: 1
paper: soft-impute
protocol: >-
  The published ranks are the caps. Values are unshrunk with the row and column means on the training part, where the
  paper used part of the probe set.
needs_data: the Netflix ratings
items:
  - name: Table 4
    about: RMSE on Netflix's probe set
    tables:
      - where: {solver: soft-impute}
        keys: case
        columns: [rank, seconds, test_rmse]
        unit: {seconds: 3600}
        rows:
          - [c = 250, 42, 1.36, 0.9622]
          - [c = 300, 66, 2.21, 0.9572]
          - [c = 500, 81, 2.83, 0.9543]
          - [c = 600, 95, 3.27, 0.9497]
