format: 1
paper: adaptive-impute
protocol: Validation entries, drawn on top, select the rivals' lambda. The paper selects it on the truth.
items:
  - name: Figure 1
    about: Relative efficiency against the observed fraction
    why:
      values:
        says: >-
          A rival with the true rank and a small lambda fits the same model. A lead needs a grid that stops short.
        shown_by:
          - says: Even from zero and with 100 iterations, the rivals have {} times its error
            config: adaptive-budget
            column: total_relative_mse
            of: {solver: [soft-impute-rank, softimpute-als-rank]}
            than: {solver: adaptive-impute}
            is: similar
          - says: At a noise of 1 and a hundredth of lambda_max they have {} times
            config: adaptive-budget
            column: total_relative_mse
            of: {case: [noise 1, p 0.5], solver: softimpute-als-rank (lambda_max / 100)}
            than: {solver: adaptive-impute}
            is: much higher
    claims:
      - says: Adaptive-Impute is better than every rival, in all three errors
        column: [denoised_relative_mse, test_relative_mse, total_relative_mse]
        of: {solver: adaptive-impute}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: lower
      - says: The rivals are better with a rank cap than without
        column: total_relative_mse
        of: {solver: [soft-impute-rank, softimpute-als-rank]}
        than: {solver: [soft-impute, softimpute-als]}
        is: lower
  - name: Figure 2
    about: The errors themselves
    why:
      values:
        says: As for Figure 1.
        shown_by:
          - says: At a noise of 1 and 5, the rivals with the true rank have {} times its error
            config: adaptive-budget
            column: total_relative_mse
            of: {case: [noise 1, noise 5], solver: [soft-impute-rank, softimpute-als-rank]}
            than: {solver: adaptive-impute}
            is: similar
    claims:
      - says: Adaptive-Impute is far better when few entries are observed
        column: total_relative_mse
        of: {solver: adaptive-impute, dataset.fraction: 0.1}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: much lower
