format: 1
paper: adaptive-impute
protocol: >-
  The start is about as far from the truth at any noise. The error then falls at one slope until it meets the floor that
  the noise sets, so after 30 iterations it mostly measures that floor.
items:
  - name: Figure 5 (slope)
    about: The errors after 30 iterations
    claims:
      - says: The error is lower with less noise
        column: total_relative_mse_at_iteration_30
        of: {dataset.noise: [0.1, 1]}
        than: {dataset.noise: [5, 15]}
        is: lower
      - says: The error is lower at a lower rank
        column: total_relative_mse_at_iteration_30
        of: {case: rank 5}
        than: {case: [rank 10, rank 20, rank 50]}
        is: lower
