format: 1
paper: tcnr
protocol: The author's script draws uniform weights, and has no continuation.
missing: >-
  At c = 500, three modes and GDPAN under capped-l1 and TNN, at an estimated 5 minutes a repeat; and c = 1000, at an hour.
items:
  - name: Table 3 (code)
    about: RMSE and ranks in case (i)
    why:
      values:
        says: >-
          At c = 500, momentum leaves one draw in a poor local minimum, which spoils the mean. And PA-APG's rank nearly
          doubles in the grid's last step, over which the error hardly moves.
        shown_by:
          - &steady
            says: Without momentum, the worst draw has an RMSE of {}
            config: tcnr-small-mode-authors
            column: test_rmse
            of: {dataset.size: 500, solver: ["tcnr (capped-l1, no momentum)", "tcnr (lsp, no momentum)", "tcnr (tnn, no momentum)"]}
            repeats: max
            is: 0.0103
          - {says: "One step earlier, PA-APG's rank is {}", config: tcnr-convex-rank, column: rank_1, of: {solver: pa-apg}, is: 211}
          - {says: "The RMSE there is {}", config: tcnr-convex-rank, column: test_rmse, of: {solver: pa-apg}, is: 0.0141}
    tables:
      - keys: [dataset.size, solver]
        columns: [test_rmse, rank_1, rank_2]
        rows:
          - [250, pa-apg, 0.0137 ± 0.0008, 157, 156]
          - [250, gdpan (capped-l1), 0.0102 ± 0.0001, 5, 5]
          - [250, "tcnr (capped-l1, no momentum)", 0.0102 ± 0.0001, 5, 5]
          - [250, tcnr (capped-l1), 0.0103 ± 0.0001, 5, 5]
          - [250, gdpan (lsp), 0.0103 ± 0.0001, 5, 5]
          - [250, "tcnr (lsp, no momentum)", 0.0103 ± 0.0001, 5, 5]
          - [250, tcnr (lsp), 0.0103 ± 0.0001, 5, 5]
          - [250, gdpan (tnn), 0.0103 ± 0.0001, 5, 5]
          - [250, "tcnr (tnn, no momentum)", 0.0103 ± 0.0001, 5, 5]
          - [250, tcnr (tnn), 0.0102 ± 0.0001, 5, 5]
          - [500, pa-apg, 0.0141 ± 0.0012, 211, 211]
          - [500, gdpan (capped-l1), 0.0103 ± 0.0001, 5, 5]
          - [500, "tcnr (capped-l1, no momentum)", 0.0103 ± 0.0001, 5, 5]
          - [500, tcnr (capped-l1), 0.0103 ± 0.0001, 5, 5]
          - [500, gdpan (lsp), 0.0103 ± 0.0001, 5, 5]
          - [500, "tcnr (lsp, no momentum)", 0.0103 ± 0.0001, 5, 5]
          - [500, tcnr (lsp), 0.0103 ± 0.0001, 5, 5]
          - [500, gdpan (tnn), 0.0104 ± 0.0001, 5, 5]
          - [500, "tcnr (tnn, no momentum)", 0.0104 ± 0.0001, 5, 5]
          - [500, tcnr (tnn), 0.0104 ± 0.0001, 5, 5]
          - [1000, pa-apg, 0.0149 ± 0.0011, 184, 183]
          - [1000, gdpan (capped-l1), 0.0103 ± 0.0001, 5, 5]
          - [1000, "tcnr (capped-l1, no momentum)", 0.0103 ± 0.0001, 5, 5]
          - [1000, tcnr (capped-l1), 0.0103 ± 0.0001, 5, 5]
          - [1000, gdpan (lsp), 0.0104 ± 0.0001, 5, 5]
          - [1000, "tcnr (lsp, no momentum)", 0.0104 ± 0.0001, 5, 5]
          - [1000, tcnr (lsp), 0.0104 ± 0.0001, 5, 5]
          - [1000, gdpan (tnn), 0.0104 ± 0.0001, 5, 5]
          - [1000, "tcnr (tnn, no momentum)", 0.0104 ± 0.0001, 5, 5]
          - [1000, tcnr (tnn), 0.0103 ± 0.0001, 5, 5]
    claims:
      - says: The convex penalty gives a far higher RMSE
        column: test_rmse
        of: {solver: pa-apg}
        than: {solver: [tcnr (capped-l1), tcnr (lsp), tcnr (tnn)]}
        is: much higher
      - says: The nonconvex penalties are alike
        column: test_rmse
        of: {solver: [tcnr (capped-l1), tcnr (tnn)]}
        than: {solver: tcnr (lsp)}
        is: similar
  - name: Table 4 (case i, code)
    about: Times
    why:
      speed:
        says: >-
          The author's code gives TCNR one pass of the power method, three without momentum, and GDPAN eleven. At
          c = 250 those passes and momentum matter less here than in the paper. At c = 500, the draw that ends in a
          poor local minimum lengthens TCNR's mean.
        shown_by:
          - says: At c = 250, three passes take {} times as long as one
            config: tcnr-small-mode-authors
            column: seconds
            of: {dataset.size: 250, solver: "tcnr (lsp, no momentum)"}
            than: {solver: "tcnr (lsp, no momentum, 1 pass)"}
            is: [1, 2]
          - says: With momentum it needs {} of the iterations
            config: tcnr-small-mode-authors
            column: iterations
            of: {dataset.size: 250, solver: tcnr (lsp)}
            than: {solver: "tcnr (lsp, no momentum, 1 pass)"}
            is: [0.5, 1]
          - says: At c = 500 its slowest draw takes {} iterations
            config: tcnr-small-mode-authors
            column: iterations
            of: {dataset.size: 500, solver: tcnr (lsp)}
            repeats: max
            is: [500, null]
    tables:
      - keys: [dataset.size, solver]
        columns: seconds
        baseline: {solver: tcnr (lsp)}
        rows:
          - [250, pa-apg, 30.6 ± 9.6]
          - [250, gdpan (capped-l1), 20.6 ± 15.5]
          - [250, "tcnr (capped-l1, no momentum)", 4.2 ± 2.8]
          - [250, tcnr (capped-l1), 1.0 ± 0.4]
          - [250, gdpan (lsp), 18.9 ± 14.7]
          - [250, "tcnr (lsp, no momentum)", 3.9 ± 3.0]
          - [250, tcnr (lsp), 0.8 ± 0.5]
          - [250, gdpan (tnn), 19.2 ± 14.6]
          - [250, "tcnr (tnn, no momentum)", 8.2 ± 8.8]
          - [250, tcnr (tnn), 0.8 ± 0.3]
          - [500, pa-apg, 257.2 ± 34.8]
          - [500, gdpan (capped-l1), 64.4 ± 29.5]
          - [500, "tcnr (capped-l1, no momentum)", 7.1 ± 4.5]
          - [500, tcnr (capped-l1), 2.1 ± 1.4]
          - [500, gdpan (lsp), 59.1 ± 26.4]
          - [500, "tcnr (lsp, no momentum)", 4.5 ± 1.5]
          - [500, tcnr (lsp), 1.6 ± 1.1]
          - [500, gdpan (tnn), 69.3 ± 26.4]
          - [500, "tcnr (tnn, no momentum)", 6.6 ± 3.8]
          - [500, tcnr (tnn), 1.4 ± 0.3]
          - [1000, pa-apg, 2131.7 ± 419.9]
          - [1000, gdpan (capped-l1), 665.4 ± 99.8]
          - [1000, "tcnr (capped-l1, no momentum)", 27.9 ± 5.1]
          - [1000, tcnr (capped-l1), 5.9 ± 1.6]
          - [1000, gdpan (lsp), 654.1 ± 214.7]
          - [1000, "tcnr (lsp, no momentum)", 27.9 ± 5.7]
          - [1000, tcnr (lsp), 5.8 ± 2.8]
          - [1000, gdpan (tnn), 615.0 ± 140.9]
          - [1000, "tcnr (tnn, no momentum)", 26.2 ± 4.0]
          - [1000, tcnr (tnn), 5.3 ± 1.5]
  - name: Table 6 (code)
    about: Two regularised modes against three
    why:
      values:
        says: As for Table 3, one draw at c = 500 ends in a poor local minimum.
        shown_by: [*steady]
    tables:
      - keys: [dataset.size, solver]
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr (capped-l1)}
        rows:
          - [250, tcnr (capped-l1), 0.0103 ± 0.0001, 1.0 ± 0.4]
          - [250, "tcnr (capped-l1, 3 modes)", 0.0101 ± 0.0001, 10.4 ± 6.3]
          - [500, tcnr (capped-l1), 0.0103 ± 0.0001, 2.1 ± 1.4]
          - [500, "tcnr (capped-l1, 3 modes)", 0.0102 ± 0.0001, 63.7 ± 21.3]
          - [1000, tcnr (capped-l1), 0.0103 ± 0.0001, 5.9 ± 1.6]
          - [1000, "tcnr (capped-l1, 3 modes)", 0.0103 ± 0.0001, 918.7 ± 500.9]
      - keys: [dataset.size, solver]
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr (lsp)}
        rows:
          - [250, tcnr (lsp), 0.0103 ± 0.0001, 0.8 ± 0.5]
          - [250, "tcnr (lsp, 3 modes)", 0.0103 ± 0.0001, 6.7 ± 2.2]
          - [500, tcnr (lsp), 0.0103 ± 0.0001, 1.6 ± 1.1]
          - [500, "tcnr (lsp, 3 modes)", 0.0102 ± 0.0001, 50.1 ± 8.8]
          - [1000, tcnr (lsp), 0.0104 ± 0.0001, 5.8 ± 2.8]
          - [1000, "tcnr (lsp, 3 modes)", 0.0103 ± 0.0001, 899.7 ± 404.4]
      - keys: [dataset.size, solver]
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr (tnn)}
        rows:
          - [250, tcnr (tnn), 0.0102 ± 0.0001, 0.8 ± 0.3]
          - [250, "tcnr (tnn, 3 modes)", 0.0102 ± 0.0002, 8.3 ± 1.0]
          - [500, tcnr (tnn), 0.0104 ± 0.0001, 1.4 ± 0.3]
          - [500, "tcnr (tnn, 3 modes)", 0.0104 ± 0.0001, 78.8 ± 18.9]
          - [1000, tcnr (tnn), 0.0103 ± 0.0001, 5.3 ± 1.5]
          - [1000, "tcnr (tnn, 3 modes)", 0.0104 ± 0.0001, 615.5 ± 388.3]
    claims:
      - says: Three modes give the same RMSE as two (capped-l1)
        column: test_rmse
        of: {solver: "tcnr (capped-l1, 3 modes)"}
        than: {solver: tcnr (capped-l1)}
        is: similar
      - says: Three modes give the same RMSE as two (lsp)
        column: test_rmse
        of: {solver: "tcnr (lsp, 3 modes)"}
        than: {solver: tcnr (lsp)}
        is: similar
      - says: Three modes give the same RMSE as two (tnn)
        column: test_rmse
        of: {solver: "tcnr (tnn, 3 modes)"}
        than: {solver: tcnr (tnn)}
        is: similar
      - says: Two modes are far faster (capped-l1)
        column: seconds
        of: {solver: tcnr (capped-l1)}
        than: {solver: "tcnr (capped-l1, 3 modes)"}
        is: much lower
      - says: Two modes are far faster (lsp)
        column: seconds
        of: {solver: tcnr (lsp)}
        than: {solver: "tcnr (lsp, 3 modes)"}
        is: much lower
      - says: Two modes are far faster (tnn)
        column: seconds
        of: {solver: tcnr (tnn)}
        than: {solver: "tcnr (tnn, 3 modes)"}
        is: much lower
  - name: Figure 1 (code)
    about: The objective against iterations, and RMSE against time
    why:
      speed:
        says: The two have different numbers of passes of the power method.
        shown_by:
          - says: With one number for both, the ratio of their iterations is {}
            config: tcnr-small-mode
            column: iterations
            of: {solver: "tcnr (lsp, no momentum)"}
            than: {solver: gdpan (lsp)}
            is: similar
    claims:
      - says: Without momentum, TCNR needs as many iterations as GDPAN (capped-l1)
        column: iterations
        of: {solver: "tcnr (capped-l1, no momentum)"}
        than: {solver: gdpan (capped-l1)}
        is: similar
      - says: Without momentum, TCNR needs as many iterations as GDPAN (lsp)
        column: iterations
        of: {solver: "tcnr (lsp, no momentum)"}
        than: {solver: gdpan (lsp)}
        is: similar
      - says: Without momentum, TCNR needs as many iterations as GDPAN (tnn)
        column: iterations
        of: {solver: "tcnr (tnn, no momentum)"}
        than: {solver: gdpan (tnn)}
        is: similar
      - says: It is far faster than GDPAN (capped-l1)
        column: seconds
        of: {solver: "tcnr (capped-l1, no momentum)"}
        than: {solver: gdpan (capped-l1)}
        is: much lower
      - says: It is far faster than GDPAN (lsp)
        column: seconds
        of: {solver: "tcnr (lsp, no momentum)"}
        than: {solver: gdpan (lsp)}
        is: much lower
      - says: It is far faster than GDPAN (tnn)
        column: seconds
        of: {solver: "tcnr (tnn, no momentum)"}
        than: {solver: gdpan (tnn)}
        is: much lower
      - says: Momentum makes it faster still (capped-l1)
        column: seconds
        of: {solver: tcnr (capped-l1)}
        than: {solver: "tcnr (capped-l1, no momentum)"}
        is: lower
      - says: Momentum makes it faster still (lsp)
        column: seconds
        of: {solver: tcnr (lsp)}
        than: {solver: "tcnr (lsp, no momentum)"}
        is: lower
      - says: Momentum makes it faster still (tnn)
        column: seconds
        of: {solver: tcnr (tnn)}
        than: {solver: "tcnr (tnn, no momentum)"}
        is: lower
      - says: TCNR is far faster than PA-APG
        column: seconds
        of: {solver: [tcnr (capped-l1), tcnr (lsp), tcnr (tnn)]}
        than: {solver: pa-apg}
        is: much lower
