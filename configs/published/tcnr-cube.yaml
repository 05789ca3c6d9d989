format: 1
paper: tcnr
protocol: >-
  The observed fraction is 0.6 log(c^3) / c. The test entries are clean. The rank is capped at 5, and lambda falls to
  0.1 by continuation. PA-APG has no cap, goes on to 0.05, and restarts its momentum.
missing: PA-APG at c = 400, which had not converged after an hour.
items:
  - name: Table 5 (text)
    about: RMSE and ranks in case (ii)
    like: [tcnr-cube-authors, Table 5 (code)]
    why:
      values:
        says: The author's script draws uniform factors, where the paper says Gaussian, and stops later.
        shown_by:
          - says: On its tensors at c = 100, PA-APG has {}
            config: tcnr-cube-authors
            column: test_rmse
            of: {dataset.size: 100, solver: pa-apg}
            is: [0.0083, 0.0147]
          - says: LSP has {}
            config: tcnr-cube-authors
            column: test_rmse
            of: {dataset.size: 100, solver: [gdpan (lsp), "tcnr (lsp, no momentum)"]}
            is: 0.0015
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
