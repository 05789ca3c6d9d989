format: 1
paper: ais-impute
protocol: >-
  Values are z-scored over the nonzeros of all five slices, and so is the RMSE. (i, j) and (j, i) are split
  independently.
needs_data: all five of YouTube's slices
items:
  - name: Table 12
    about: RMSE and ranks on 1,000 users of YouTube
    tables:
      - keys: solver
        columns: [test_rmse_normalized, rank_1, rank_2, rank_3]
        rows:
          - [geomcg, 0.672 ± 0.050, 7, 7, 5]
          - [admm-overlap, 0.690 ± 0.030, 142, 142, 5]
          - [falrtc, 0.672 ± 0.032, 1000, 1000, 5]
          - [tmac, 0.786 ± 0.027, 4, 4, 0]
          - [ais-impute, 0.616 ± 0.029, 33, 33, 0]
    claims:
      - says: AIS-Impute has the lowest RMSE
        column: test_rmse_normalized
        of: {solver: ais-impute}
        than: {solver: [geomcg, admm-overlap, falrtc, tmac]}
        is: lower
      - says: TMac has the highest
        column: test_rmse_normalized
        of: {solver: tmac}
        than: {solver: [geomcg, admm-overlap, falrtc]}
        is: higher
  - name: Figure 6 (a)
    about: RMSE against time on the subset
    claims:
      - says: ADMM and FaLRTC are far slower than AIS-Impute and TMac
        column: seconds
        of: {solver: [ais-impute, tmac]}
        than: {solver: [admm-overlap, falrtc]}
        is: much lower
  - name: Table 12 (subset)
    paper: tcnr
    about: RMSE and time on YouTube
    tables:
      - keys: solver
        columns: [test_rmse_normalized, seconds]
        baseline: {solver: tcnr}
        rows:
          - [falrtc, 0.622 ± 0.060, 701.7 ± 32.0]
          - [pa-apg, 0.659 ± 0.047, 188.2 ± 36.7]
          - [ffw, 0.626 ± 0.054, 35.9 ± 1.9]
          - [tucker-rp, 0.554 ± 0.026, 27.8 ± 2.3]
          - [tmac, 0.807 ± 0.035, 5.0 ± 2.9]
          - [cp-wopt, 0.667 ± 0.016, 132.7 ± 15.8]
          - [tcnr, 0.488 ± 0.017, 9.0 ± 1.2]
    claims:
      - says: TCNR has the lowest RMSE
        column: test_rmse_normalized
        of: {solver: tcnr}
        than: {solver: [falrtc, pa-apg, ffw, tucker-rp, tmac, cp-wopt]}
        is: lower
  - name: Figure 7 (subset)
    paper: tcnr
    about: RMSE against time
    claims:
      - says: TCNR is far faster than the others (the paper's own table has exceptions)
        column: seconds
        of: {solver: tcnr}
        than: {solver: [falrtc, pa-apg, ffw, tucker-rp, tmac, cp-wopt]}
        is: much lower
