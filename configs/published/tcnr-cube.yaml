format: 1
paper: tcnr
protocol: >-
  The observed fraction is 0.6 log(c^3) / c. The test entries are clean. The rank is capped at 5, and lambda falls to
  0.1 by continuation. PA-APG has no cap, goes on to 0.05, and restarts its momentum.
missing: >-
  PA-APG at c = 400 met its limit of an hour with an RMSE of 1.0, far from converged. Its lambda probably falls too fast
  for so few entries; a slower `decay` was not tried. Six of its iterations take as long as TCNR's whole solve.
items:
  - name: Table 5 (text)
    about: RMSE and ranks in case (ii)
    like: [tcnr-cube-authors, Table 5 (code)]
  - name: Figure 2 (text)
    about: The objective against iterations, and RMSE against time
    claims:
      - says: Without momentum, TCNR needs as many iterations as GDPAN (capped-l1)
        column: iterations
        of: {dataset.size: 400, solver: "tcnr (capped-l1, no momentum)"}
        than: {solver: gdpan (capped-l1)}
        is: similar
      - says: Without momentum, TCNR needs as many iterations as GDPAN (lsp)
        column: iterations
        of: {dataset.size: 400, solver: "tcnr (lsp, no momentum)"}
        than: {solver: gdpan (lsp)}
        is: similar
      - says: Without momentum, TCNR needs as many iterations as GDPAN (tnn)
        column: iterations
        of: {dataset.size: 400, solver: "tcnr (tnn, no momentum)"}
        than: {solver: gdpan (tnn)}
        is: similar
      - says: It is far faster than GDPAN (capped-l1)
        column: seconds
        of: {dataset.size: 400, solver: "tcnr (capped-l1, no momentum)"}
        than: {solver: gdpan (capped-l1)}
        is: much lower
      - says: It is far faster than GDPAN (lsp)
        column: seconds
        of: {dataset.size: 400, solver: "tcnr (lsp, no momentum)"}
        than: {solver: gdpan (lsp)}
        is: much lower
      - says: It is far faster than GDPAN (tnn)
        column: seconds
        of: {dataset.size: 400, solver: "tcnr (tnn, no momentum)"}
        than: {solver: gdpan (tnn)}
        is: much lower
