format: 1
paper: adaptive-impute
protocol: Convergence is a relative change of the training loss under 1e-4.
missing: The traces at rank 50, which take five minutes.
items:
  - name: Figure 5 (convergence)
    about: The errors of the iterates
    why:
      speed:
        says: At rank 50 there are only 1.3 entries for each degree of freedom.
        shown_by:
          - says: With twice as many it converges in {} iterations
            config: adaptive-fraction
            column: iterations
            of: {case: rank 50, dataset.fraction: 0.2, solver: adaptive-impute}
            is: [0, 999]
    claims:
      - says: It converges in every setting, before the limit of 1000 iterations
        column: iterations
        of: {solver: adaptive-impute}
        is: [0, 999]
      - says: It converges faster at a lower rank
        column: iterations
        of: {case: rank 5}
        than: {case: [rank 10, rank 20, rank 50]}
        is: lower
