format: 1
paper: ais-impute
protocol: >-
  Values are z-scored over the nonzeros of all five slices, and so is the RMSE. (i, j) and (j, i) are split
  independently.
needs_data: all five of YouTube's slices
items:
  - name: Table 13
    about: RMSE and ranks on all of YouTube
    tables:
      - keys: solver
        columns: [test_rmse_normalized, rank_1, rank_2, rank_3]
        rows:
          - [geomcg, 0.388 ± 0.001, 51, 51, 5]
          - [tmac, 0.611 ± 0.007, 10, 10, 0]
          - [ais-impute, 0.369 ± 0.006, 70, 70, 0]
    claims:
      - says: AIS-Impute has the lowest RMSE
        column: test_rmse_normalized
        of: {solver: ais-impute}
        than: {solver: [geomcg, tmac]}
        is: lower
      - says: TMac is far worse than the others
        column: test_rmse_normalized
        of: {solver: tmac}
        than: {solver: [geomcg, ais-impute]}
        is: much higher
  - name: Figure 6 (b)
    about: RMSE against time on all of it
    claims:
      - says: GeomCG is slower than AIS-Impute
        column: seconds
        of: {solver: ais-impute}
        than: {solver: geomcg}
        is: lower
  - name: Table 12 (full)
    paper: tcnr
    about: RMSE and time on YouTube
    tables:
      - keys: solver
        columns: [test_rmse_normalized, seconds]
        baseline: {solver: tcnr}
        rows:
          - [ffw, 0.395 ± 0.001, 4110.9 ± 71.0]
          - [tucker-rp, 0.410 ± 0.001, 524.9 ± 15.4]
          - [tmac, 0.611 ± 0.007, 1343.3 ± 224.7]
          - [tcnr, 0.370 ± 0.001, 1717.1 ± 77.2]
    claims:
      - says: TCNR has the lowest RMSE
        column: test_rmse_normalized
        of: {solver: tcnr}
        than: {solver: [ffw, tucker-rp, tmac]}
        is: lower
  - name: Figure 7 (full)
    paper: tcnr
    about: RMSE against time
    claims:
      - says: TCNR is far faster than the others (the paper's own table has exceptions)
        column: seconds
        of: {solver: tcnr}
        than: {solver: [ffw, tucker-rp, tmac]}
        is: much lower
