format: 1
paper: ais-impute
protocol: >-
  The matrix is the authors' own, of Table 5's size. Ratings are z-scored, and so is the RMSE. Lambda is selected after
  unshrinking.
items:
  - name: Table 6 (1M)
    about: RMSE and rank on MovieLens-1M
    tables:
      - keys: solver
        columns: [test_rmse_normalized, rank]
        rows:
          - [active-subspace, 0.821 ± 0.001, 16]
          - [boost, 0.821 ± 0.001, 16]
          - [trust-region, 0.821 ± 0.001, 16]
          - [softimpute-als, 0.824 ± 0.002, 16]
          - [ssgd, 0.841 ± 0.009, 16]
          - [lmafit, 0.827 ± 0.001, 6]
          - [apg, 0.820 ± 0.001, 16]
          - [soft-impute, 0.821 ± 0.001, 16]
          - [ais-impute, 0.820 ± 0.002, 16]
    claims:
      - says: No rival has a lower RMSE than AIS-Impute
        column: test_rmse_normalized
        of: {solver: ais-impute}
        than: {solver: [active-subspace, boost, trust-region, softimpute-als, ssgd, lmafit, apg, soft-impute]}
        is: no higher
  - name: Figure 2 (1M)
    about: RMSE against time
    claims:
      - says: AIS-Impute is the fastest
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [active-subspace, boost, trust-region, softimpute-als, ssgd, lmafit, apg, soft-impute]}
        is: lower
      - says: Boost, TR, SSGD and APG are far slower
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [boost, trust-region, ssgd, apg]}
        is: much lower
      - says: ALT-Impute and LMaFit are faster than Soft-Impute
        column: seconds
        of: {solver: [softimpute-als, lmafit]}
        than: {solver: soft-impute}
        is: lower
