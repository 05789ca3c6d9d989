format: 1
paper: adaptive-impute
protocol: Validation entries, drawn on top, select the rivals' lambda. The paper selects it on the truth.
items:
  - name: Figure 3
    about: Relative efficiency against the noise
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
      - says: Under a noise of 15, Adaptive-Impute is better than every rival
        column: total_relative_mse
        of: {solver: adaptive-impute, dataset.noise: [0.1, 1, 5, 10]}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: lower
      - says: Under heavy noise the baseline is better than Adaptive-Impute
        column: total_relative_mse
        of: {solver: adaptive-impute, dataset.noise: [30, 40, 50]}
        than: {solver: soft-impute-rank}
        is: higher
  - name: Figure 4
    about: The errors themselves
    claims:
      - says: The rivals are more robust to the heaviest noise
        column: test_relative_mse
        of: {solver: adaptive-impute, dataset.noise: 50}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: higher
