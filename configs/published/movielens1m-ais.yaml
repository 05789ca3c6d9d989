format: 1
paper: ais-impute
protocol: >-
  The matrix is the authors' own, of Table 5's size. Ratings are z-scored, and so is the RMSE. Lambda is selected after
  unshrinking.
items:
  - name: Table 6 (1M)
    about: RMSE and rank on MovieLens-1M
    why:
      values:
        says: >-
          Validation selects rank 4 for LMaFit, which then beats the nuclear norm. The published figure is that of
          an overfitted one. SSGD's rank is the width that it is given.
        shown_by:
          - says: At the paper's rank of 6, and after 1000 iterations, LMaFit's RMSE is {}
            config: movielens1m-lmafit
            column: test_rmse_normalized
            of: {solver: lmafit}
            is: [0.8187, 0.8353]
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
    why:
      speed:
        says: LMaFit solves an easier problem, at rank 4, and stops by a looser rule.
        shown_by:
          - says: It reaches an RMSE of 0.85 in {} of AIS-Impute's time
            config: movielens1m-ais
            column: seconds_at_test_rmse_normalized_0.85
            of: {solver: lmafit}
            than: {solver: ais-impute}
            is: lower
          - says: Yet by its rule AIS-Impute ends in {} of its time
            config: movielens1m-ais
            column: seconds
            of: {solver: ais-impute (as LMaFit stops)}
            than: {solver: lmafit}
            is: lower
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
