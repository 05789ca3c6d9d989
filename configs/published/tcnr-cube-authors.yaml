format: 1
paper: tcnr
protocol: The author's script draws centred uniform factors, and has no continuation.
missing: c = 200 and 400, at an estimated 20 minutes and 5 hours a repeat.
items:
  - name: Table 5 (code)
    about: RMSE and ranks in case (ii)
    tables:
      - keys: [dataset.size, solver]
        columns: [test_rmse, rank_1, rank_2, rank_3]
        rows:
          - [100, pa-apg, 0.0115 ± 0.0016, 100, 100, 100]
          - [100, gdpan (capped-l1), 0.0015 ± 0.0001, 5, 5, 5]
          - [100, "tcnr (capped-l1, no momentum)", 0.0015 ± 0.0001, 5, 5, 5]
          - [100, tcnr (capped-l1), 0.0015 ± 0.0001, 5, 5, 5]
          - [100, gdpan (lsp), 0.0015 ± 0.0001, 5, 5, 5]
          - [100, "tcnr (lsp, no momentum)", 0.0015 ± 0.0001, 5, 5, 5]
          - [100, tcnr (lsp), 0.0015 ± 0.0001, 5, 5, 5]
          - [100, gdpan (tnn), 0.0015 ± 0.0001, 5, 5, 5]
          - [100, "tcnr (tnn, no momentum)", 0.0015 ± 0.0001, 5, 5, 5]
          - [100, tcnr (tnn), 0.0015 ± 0.0001, 5, 5, 5]
          - [200, pa-apg, 0.0110 ± 0.0007, 200, 200, 200]
          - [200, gdpan (capped-l1), 0.0010 ± 0.0001, 5, 5, 5]
          - [200, "tcnr (capped-l1, no momentum)", 0.0010 ± 0.0001, 5, 5, 5]
          - [200, tcnr (capped-l1), 0.0009 ± 0.0001, 5, 5, 5]
          - [200, gdpan (lsp), 0.0010 ± 0.0001, 5, 5, 5]
          - [200, "tcnr (lsp, no momentum)", 0.0010 ± 0.0001, 5, 5, 5]
          - [200, tcnr (lsp), 0.0010 ± 0.0001, 5, 5, 5]
          - [200, gdpan (tnn), 0.0010 ± 0.0001, 5, 5, 5]
          - [200, "tcnr (tnn, no momentum)", 0.0010 ± 0.0001, 5, 5, 5]
          - [200, tcnr (tnn), 0.0010 ± 0.0001, 5, 5, 5]
          - [400, pa-apg, 0.0098 ± 0.0001, 400, 400, 400]
          - [400, gdpan (capped-l1), 0.0006 ± 0.0001, 5, 5, 5]
          - [400, "tcnr (capped-l1, no momentum)", 0.0006 ± 0.0001, 5, 5, 5]
          - [400, tcnr (capped-l1), 0.0006 ± 0.0001, 5, 5, 5]
          - [400, gdpan (lsp), 0.0006 ± 0.0001, 5, 5, 5]
          - [400, "tcnr (lsp, no momentum)", 0.0006 ± 0.0001, 5, 5, 5]
          - [400, tcnr (lsp), 0.0006 ± 0.0001, 5, 5, 5]
          - [400, gdpan (tnn), 0.0006 ± 0.0001, 5, 5, 5]
          - [400, "tcnr (tnn, no momentum)", 0.0006 ± 0.0001, 5, 5, 5]
          - [400, tcnr (tnn), 0.0006 ± 0.0001, 5, 5, 5]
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
  - name: Table 4 (case ii, code)
    about: Times
    why:
      speed:
        says: What differs is the cost of a dense iteration beside a sparse one, and not their number.
        shown_by:
          - says: GDPAN needs {} times the iterations of TCNR without momentum, where the paper finds them alike
            config: tcnr-cube-authors
            column: iterations
            of: {dataset.size: 100, solver: gdpan (tnn)}
            than: {solver: "tcnr (tnn, no momentum)"}
            is: similar
    tables:
      - keys: [dataset.size, solver]
        columns: seconds
        baseline: {solver: tcnr (lsp)}
        rows:
          - [100, pa-apg, 13.0 ± 2.4]
          - [100, gdpan (capped-l1), 15.8 ± 3.8]
          - [100, "tcnr (capped-l1, no momentum)", 4.2 ± 2.1]
          - [100, tcnr (capped-l1), 1.1 ± 0.5]
          - [100, gdpan (lsp), 16.5 ± 3.3]
          - [100, "tcnr (lsp, no momentum)", 3.2 ± 0.4]
          - [100, tcnr (lsp), 1.1 ± 0.2]
          - [100, gdpan (tnn), 19.0 ± 3.6]
          - [100, "tcnr (tnn, no momentum)", 3.4 ± 0.8]
          - [100, tcnr (tnn), 1.0 ± 0.2]
          - [200, pa-apg, 250.1 ± 59.6]
          - [200, gdpan (capped-l1), 179.9 ± 21.5]
          - [200, "tcnr (capped-l1, no momentum)", 22.9 ± 1.1]
          - [200, tcnr (capped-l1), 5.1 ± 0.3]
          - [200, gdpan (lsp), 177.8 ± 16.4]
          - [200, "tcnr (lsp, no momentum)", 21.8 ± 0.8]
          - [200, tcnr (lsp), 4.6 ± 0.7]
          - [200, gdpan (tnn), 184.1 ± 17.7]
          - [200, "tcnr (tnn, no momentum)", 21.8 ± 0.9]
          - [200, tcnr (tnn), 4.8 ± 0.4]
          - [400, pa-apg, 6196.4 ± 2033.4]
          - [400, gdpan (capped-l1), 3670.4 ± 225.8]
          - [400, "tcnr (capped-l1, no momentum)", 575.9 ± 70.9]
          - [400, tcnr (capped-l1), 89.4 ± 13.4]
          - [400, gdpan (lsp), 3794.0 ± 419.5]
          - [400, "tcnr (lsp, no momentum)", 544.2 ± 75.5]
          - [400, tcnr (lsp), 81.3 ± 24.9]
          - [400, gdpan (tnn), 3922.9 ± 280.1]
          - [400, "tcnr (tnn, no momentum)", 554.7 ± 44.1]
          - [400, tcnr (tnn), 78.0 ± 9.4]
  - name: Table 7 (code)
    about: Two regularised modes against three
    tables:
      - keys: [dataset.size, solver]
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr (capped-l1)}
        rows:
          - [100, "tcnr (capped-l1, 2 modes)", 0.0022 ± 0.0001, 0.5 ± 0.1]
          - [100, tcnr (capped-l1), 0.0015 ± 0.0001, 1.1 ± 0.2]
          - [200, "tcnr (capped-l1, 2 modes)", 0.0015 ± 0.0001, 3.3 ± 0.4]
          - [200, tcnr (capped-l1), 0.0009 ± 0.0001, 5.1 ± 0.3]
          - [400, "tcnr (capped-l1, 2 modes)", 0.0009 ± 0.0001, 40.0 ± 1.9]
          - [400, tcnr (capped-l1), 0.0006 ± 0.0001, 89.4 ± 13.4]
      - keys: [dataset.size, solver]
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr (lsp)}
        rows:
          - [100, "tcnr (lsp, 2 modes)", 0.0022 ± 0.0001, 0.7 ± 0.2]
          - [100, tcnr (lsp), 0.0015 ± 0.0001, 1.1 ± 0.2]
          - [200, "tcnr (lsp, 2 modes)", 0.0014 ± 0.0001, 3.3 ± 0.4]
          - [200, tcnr (lsp), 0.0010 ± 0.0001, 4.6 ± 0.7]
          - [400, "tcnr (lsp, 2 modes)", 0.0010 ± 0.0001, 50.8 ± 27.2]
          - [400, tcnr (lsp), 0.0006 ± 0.0001, 81.3 ± 24.9]
      - keys: [dataset.size, solver]
        columns: [test_rmse, seconds]
        baseline: {solver: tcnr (tnn)}
        rows:
          - [100, "tcnr (tnn, 2 modes)", 0.0022 ± 0.0001, 0.6 ± 0.1]
          - [100, tcnr (tnn), 0.0015 ± 0.0001, 1.0 ± 0.2]
          - [200, "tcnr (tnn, 2 modes)", 0.0014 ± 0.0001, 3.0 ± 0.5]
          - [200, tcnr (tnn), 0.0010 ± 0.0001, 4.8 ± 0.4]
          - [400, "tcnr (tnn, 2 modes)", 0.0009 ± 0.0001, 39.3 ± 14.3]
          - [400, tcnr (tnn), 0.0006 ± 0.0001, 78.0 ± 9.4]
    claims:
      - says: Two modes give a far higher RMSE (capped-l1)
        column: test_rmse
        of: {solver: "tcnr (capped-l1, 2 modes)"}
        than: {solver: tcnr (capped-l1)}
        is: much higher
      - says: Two modes give a far higher RMSE (lsp)
        column: test_rmse
        of: {solver: "tcnr (lsp, 2 modes)"}
        than: {solver: tcnr (lsp)}
        is: much higher
      - says: Two modes give a far higher RMSE (tnn)
        column: test_rmse
        of: {solver: "tcnr (tnn, 2 modes)"}
        than: {solver: tcnr (tnn)}
        is: much higher
      - says: Two modes are faster (capped-l1)
        column: seconds
        of: {solver: "tcnr (capped-l1, 2 modes)"}
        than: {solver: tcnr (capped-l1)}
        is: lower
      - says: Two modes are faster (lsp)
        column: seconds
        of: {solver: "tcnr (lsp, 2 modes)"}
        than: {solver: tcnr (lsp)}
        is: lower
      - says: Two modes are faster (tnn)
        column: seconds
        of: {solver: "tcnr (tnn, 2 modes)"}
        than: {solver: tcnr (tnn)}
        is: lower
  - name: Figure 2 (code)
    about: The objective against iterations, and RMSE against time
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
