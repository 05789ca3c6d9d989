format: 1
paper: adaptive-impute
data: generated
protocol: Validation entries, drawn on top, select the rivals' lambda. The paper selects it on the truth.
items:
  - name: Figure 1
    about: Relative efficiency against the observed fraction
    reason: >-
      The rank-capped rivals tie with Adaptive-Impute in total error, to within 1%, when they follow a warm-started path
      to a small lambda. The exception is rank 50 at p = 0.1, where they are 30% better and Adaptive-Impute is still
      moving after 1000 iterations. The rivals without a cap have at least 1.6 times its error. The paper ran R's
      softImpute, which by default stops after 100 iterations; that budget was tested only for Figure 7, where it does
      explain the gap.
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
    reason: >-
      As for Figure 1. At p = 0.1 the lead over the rivals without a cap is real: 3 to 4 times at rank 5, and over 160
      times at rank 50.
    claims:
      - says: Adaptive-Impute is far better when few entries are observed
        column: total_relative_mse
        of: {solver: adaptive-impute, dataset.fraction: 0.1}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: much lower
