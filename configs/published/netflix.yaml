format: 1
paper: ais-impute
needs_data: the Netflix ratings
items:
  - name: Table 7
    about: RMSE and rank on Netflix
    tables:
      - keys: [case, solver]
        columns: [test_rmse_normalized, rank]
        rows:
          - [c = 10, active-subspace, 0.894 ± 0.001, 3]
          - [c = 10, softimpute-als, 0.900 ± 0.006, 3]
          - [c = 10, soft-impute, 0.893 ± 0.001, 3]
          - [c = 10, ais-impute, 0.893 ± 0.001, 3]
          - [c = 20, active-subspace, 0.847 ± 0.001, 14]
          - [c = 20, softimpute-als, 0.850 ± 0.001, 14]
          - [c = 20, soft-impute, 0.847 ± 0.001, 14]
          - [c = 20, ais-impute, 0.847 ± 0.001, 14]
          - [c = 30, active-subspace, 0.820 ± 0.001, 116]
          - [c = 30, softimpute-als, 0.825 ± 0.001, 116]
          - [c = 30, ais-impute, 0.820 ± 0.001, 116]
  - name: Figure 3
    about: RMSE against time
    claims:
      - says: AIS-Impute is far faster than active subspaces and ALT-Impute
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [active-subspace, softimpute-als]}
        is: much lower
      - says: AIS-Impute is far faster than Soft-Impute
        column: seconds
        of: {solver: ais-impute, case: [c = 10, c = 20]}
        than: {solver: soft-impute}
        is: much lower
