format: 1
paper: ais-impute
protocol: The authors' script observes 135 times the root of the number of cells, and solves each lambda from zero.
missing: m = 2000, at an estimated hour a repeat.
items:
  - name: Table 10 (code)
    about: Errors and ranks on generated tensors
    like: [ais-tensor-synthetic, Table 10 (text)]
  - name: Table 11 (code)
    about: The same after unshrinking
    like: [ais-tensor-synthetic, Table 11 (text)]
  - name: Figure 5 (code)
    about: The objective against time and iterations
    like: [ais-tensor-synthetic, Figure 5 (text)]
    why:
      speed:
        says: The paper's order holds early on. Later the accelerated methods crawl, and ADMM passes them.
        shown_by:
          - says: To within 1% of the optimum they need {} of ADMM's iterations
            config: ais-tensor-early
            column: iterations
            of: {solver: [ais-impute, apg]}
            than: {solver: admm-latent}
            is: lower
          - says: APG takes {} of ADMM's time
            config: ais-tensor-early
            column: seconds
            of: {solver: apg}
            than: {solver: admm-latent}
            is: lower
