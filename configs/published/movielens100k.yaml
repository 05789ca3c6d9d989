format: 1
paper: ais-impute
protocol: Ratings are z-scored, and so is the RMSE. Lambda is selected after unshrinking.
items:
  - name: Table 6 (100K)
    about: RMSE and rank on MovieLens-100K
    why:
      values:
        says: >-
          Validation mostly selects rank 2 for LMaFit, which then beats the nuclear norm. SSGD's rank is the width
          that it is given.
        shown_by:
          - says: At the paper's rank of 3, LMaFit's RMSE is {}
            config: movielens100k-rivals
            column: test_rmse_normalized
            of: {solver: lmafit}
            is: [0.874, 0.918]
    tables:
      - keys: solver
        columns: [test_rmse_normalized, rank]
        rows:
          - [active-subspace, 0.880 ± 0.003, 8]
          - [boost, 0.881 ± 0.003, 8]
          - [trust-region, 0.884 ± 0.002, 8]
          - [softimpute-als, 0.882 ± 0.003, 8]
          - [ssgd, 0.886 ± 0.011, 8]
          - [lmafit, 0.896 ± 0.011, 3]
          - [apg, 0.880 ± 0.003, 8]
          - [soft-impute, 0.881 ± 0.003, 8]
          - [ais-impute, 0.880 ± 0.003, 8]
    claims:
      - says: No rival has a lower RMSE than AIS-Impute
        column: test_rmse_normalized
        of: {solver: ais-impute}
        than: {solver: [active-subspace, boost, trust-region, softimpute-als, ssgd, lmafit, apg, soft-impute]}
        is: no higher
  - name: Figure 2 (100K)
    about: RMSE against time
    why:
      speed:
        says: >-
          AIS-Impute runs to a duality gap of 1e-4, and LMaFit only to a relative change of 1e-4. Boost has fewer
          local steps than in its authors' code.
        shown_by:
          - says: By LMaFit's rule, AIS-Impute takes {} of its time at rank 3
            config: movielens100k-rivals
            column: seconds
            of: {solver: ais-impute (as LMaFit stops)}
            than: {solver: lmafit}
            is: lower
          - says: It takes {} of the time of the authors' Boost
            config: movielens100k-rivals
            column: seconds
            of: {solver: ais-impute}
            than: {solver: boost}
            is: much lower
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
