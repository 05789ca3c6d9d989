format: 1
paper: adaptive-impute
protocol: Convergence is a relative change of the training loss under 1e-4. The paper's text does not list the noise levels.
items:
  - name: Figure 5 (convergence)
    about: The errors of the iterates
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
