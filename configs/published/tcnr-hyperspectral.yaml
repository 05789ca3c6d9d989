format: 1
paper: tcnr
needs_data: the images Cabbage, Scene and Female
items:
  - name: Table 10
    about: RMSE and time on three hyperspectral images
    tables:
      - keys: [case, solver]
        columns: [test_rmse, seconds]
        unit: {test_rmse: 1e-3, seconds: 60}
        baseline: {solver: tcnr}
        rows:
          - [Cabbage, falrtc, 10.50 ± 0.12, 54.0 ± 9.2]
          - [Cabbage, pa-apg, 9.04 ± 0.04, 152.7 ± 15.8]
          - [Cabbage, ffw, 9.62 ± 0.04, 8.3 ± 0.1]
          - [Cabbage, tucker-rp, 4.67 ± 0.11, 133.4 ± 1.3]
          - [Cabbage, tmac, 48.73 ± 0.59, 2.4 ± 0.1]
          - [Cabbage, cp-wopt, 24.17 ± 4.24, 81.9 ± 41.2]
          - [Cabbage, tcnr, 3.79 ± 0.12, 50.9 ± 3.4]
          - [Scene, falrtc, 23.08 ± 0.24, 313.3 ± 122.7]
          - [Scene, pa-apg, 23.69 ± 0.24, 390.5 ± 71.0]
          - [Scene, ffw, 18.89 ± 0.08, 16.5 ± 1.5]
          - [Scene, tucker-rp, 19.61 ± 0.05, 784.7 ± 263.0]
          - [Scene, tmac, 60.06 ± 0.08, 3.7 ± 0.7]
          - [Scene, cp-wopt, 49.54 ± 3.01, 876.2 ± 172.2]
          - [Scene, tcnr, 16.40 ± 0.01, 41.6 ± 2.9]
          - [Female, falrtc, 13.33 ± 0.04, 69.0 ± 11.6]
          - [Female, pa-apg, 11.57 ± 0.03, 57.0 ± 10.4]
          - [Female, ffw, 20.96 ± 0.06, 9.2 ± 2.0]
          - [Female, tucker-rp, 6.47 ± 0.03, 62.0 ± 35.3]
          - [Female, tmac, 198.97 ± 0.06, 11.1 ± 3.2]
          - [Female, cp-wopt, 19.75 ± 1.44, 409.6 ± 70.7]
          - [Female, tcnr, 5.93 ± 0.14, 46.7 ± 7.5]
    claims:
      - says: TCNR has a far lower RMSE than the others
        column: test_rmse
        of: {solver: tcnr}
        than: {solver: [falrtc, pa-apg, ffw, tucker-rp, tmac, cp-wopt]}
        is: much lower
  - name: Figure 6
    about: RMSE against time
    claims:
      - says: TCNR is far faster than all but TMac and FFW (the paper's own table has exceptions)
        column: seconds
        of: {solver: tcnr}
        than: {solver: [falrtc, pa-apg, tucker-rp, cp-wopt]}
        is: much lower
