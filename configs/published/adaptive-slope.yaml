format: 1
paper: adaptive-impute
protocol: The start is about as far from the truth at any noise, so the error after 30 iterations measures the slope.
items:
  - name: Figure 5 (slope)
    about: How steeply the errors fall
    claims:
      - says: The error falls faster with less noise
        column: total_relative_mse_at_iteration_30
        of: {dataset.noise: [0.1, 1]}
        than: {dataset.noise: [5, 15]}
        is: lower
      - says: The error falls faster at a lower rank
        column: total_relative_mse_at_iteration_30
        of: {case: rank 5}
        than: {case: [rank 10, rank 20, rank 50]}
        is: lower
