format: 1
paper: tcnr
needs_data: the image Window
items:
  - name: Table 9
    about: RMSE and time on the colour image
    tables:
      - keys: solver
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr}
        rows:
          - [admm-overlap, 0.0661 ± 0.0006, 4890.2 ± 46.0]
          - [falrtc, 0.0559 ± 0.0014, 474.9 ± 21.5]
          - [pa-apg, 0.0561 ± 0.0007, 588.8 ± 9.2]
          - [ffw, 0.0774 ± 0.0006, 16.4 ± 0.8]
          - [tsvd-admm, 0.0567 ± 0.0005, 3108.4 ± 90.9]
          - [tucker-rp, 0.0450 ± 0.0021, 265.1 ± 9.4]
          - [tmac, 0.1313 ± 0.0005, 28.9 ± 2.5]
          - [cp-wopt, 0.0911 ± 0.0122, 472.8 ± 132.5]
          - [tmac-tt, 0.1118 ± 0.0104, 294.1 ± 101.7]
          - [gdpan, 0.0305 ± 0.0004, 3713.8 ± 114.2]
          - [tcnr, 0.0304 ± 0.0002, 80.2 ± 3.1]
    claims:
      - says: GDPAN and TCNR reach the same RMSE
        column: test_rmse
        of: {solver: gdpan}
        than: {solver: tcnr}
        is: similar
      - says: It is far below the others
        column: test_rmse
        of: {solver: [gdpan, tcnr]}
        than: {solver: [admm-overlap, falrtc, pa-apg, ffw, tsvd-admm, tucker-rp, tmac, cp-wopt, tmac-tt]}
        is: much lower
  - name: Figure 4
    about: RMSE against time
    claims:
      - says: TCNR is far faster than GDPAN
        column: seconds
        of: {solver: tcnr}
        than: {solver: gdpan}
        is: much lower
      - says: It is comparable with FFW and RP
        column: seconds
        of: {solver: tcnr}
        than: {solver: [ffw, tucker-rp]}
        is: similar
