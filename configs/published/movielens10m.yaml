format: 1
paper: ais-impute
protocol: Ratings are z-scored, and so is the RMSE. Lambda is selected after unshrinking.
needs_data: MovieLens-10M
items:
  - name: Table 6 (10M)
    about: RMSE and rank on MovieLens-10M
    tables:
      - keys: solver
        columns: [test_rmse_normalized, rank]
        rows:
          - [active-subspace, 0.803 ± 0.001, 74]
          - [boost, 0.804 ± 0.001, 74]
          - [softimpute-als, 0.808 ± 0.001, 74]
          - [lmafit, 0.818 ± 0.001, 12]
          - [soft-impute, 0.804 ± 0.001, 74]
          - [ais-impute, 0.802 ± 0.001, 74]
    claims:
      - says: No rival has a lower RMSE than AIS-Impute
        column: test_rmse_normalized
        of: {solver: ais-impute}
        than: {solver: [active-subspace, boost, softimpute-als, lmafit, soft-impute]}
        is: no higher
  - name: Figure 2 (10M)
    about: RMSE against time
    claims:
      - says: AIS-Impute is the fastest
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [active-subspace, boost, softimpute-als, lmafit, soft-impute]}
        is: lower
      - says: Boost is far slower
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [boost]}
        is: much lower
      - says: ALT-Impute and LMaFit are faster than Soft-Impute
        column: seconds
        of: {solver: [softimpute-als, lmafit]}
        than: {solver: soft-impute}
        is: lower
