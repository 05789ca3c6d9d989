format: 1
paper: adaptive-impute
protocol: Validation entries, drawn on top, select the rivals' lambda. The paper selects it on the truth.
items:
  - name: Figure 1
    about: Relative efficiency against the observed fraction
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
    claims:
      - says: Adaptive-Impute is far better when few entries are observed
        column: total_relative_mse
        of: {solver: adaptive-impute, dataset.fraction: 0.1}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: much lower
