format: 1
paper: tcnr
protocol: >-
  The tensor is c x c x 5, with 5 (2c + 5) log(5 c^2) entries, all training. The test entries are noisy. The rank is
  capped at 5, and lambda falls to 0.1 by continuation.
missing: PA-APG at c = 1000, whose first lambda had not converged after five minutes.
items:
  - name: Table 3 (text)
    about: RMSE and ranks in case (i)
    like: [tcnr-small-mode-authors, Table 3 (code)]
    why:
      values:
        says: PA-APG's rank rises as lambda falls, and the author's grid ends sooner.
        shown_by:
          - says: On that grid it is {} at c = 250
            config: tcnr-small-mode-authors
            column: rank_1
            of: {dataset.size: 250, solver: pa-apg}
            is: 157
  - name: Figure 1 (text)
    about: The objective against iterations, and RMSE against time
    claims:
      - says: Without momentum, TCNR needs as many iterations as GDPAN (capped-l1)
        column: iterations
        of: {dataset.size: 1000, solver: "tcnr (capped-l1, no momentum)"}
        than: {solver: gdpan (capped-l1)}
        is: similar
      - says: Without momentum, TCNR needs as many iterations as GDPAN (lsp)
        column: iterations
        of: {dataset.size: 1000, solver: "tcnr (lsp, no momentum)"}
        than: {solver: gdpan (lsp)}
        is: similar
      - says: Without momentum, TCNR needs as many iterations as GDPAN (tnn)
        column: iterations
        of: {dataset.size: 1000, solver: "tcnr (tnn, no momentum)"}
        than: {solver: gdpan (tnn)}
        is: similar
      - says: It is far faster than GDPAN (capped-l1)
        column: seconds
        of: {dataset.size: 1000, solver: "tcnr (capped-l1, no momentum)"}
        than: {solver: gdpan (capped-l1)}
        is: much lower
      - says: It is far faster than GDPAN (lsp)
        column: seconds
        of: {dataset.size: 1000, solver: "tcnr (lsp, no momentum)"}
        than: {solver: gdpan (lsp)}
        is: much lower
      - says: It is far faster than GDPAN (tnn)
        column: seconds
        of: {dataset.size: 1000, solver: "tcnr (tnn, no momentum)"}
        than: {solver: gdpan (tnn)}
        is: much lower
