format: 1
paper: asvt
protocol: ASVT's step 8 is always accepted, so that L keeps its first value.
items:
  - name: Table 2
    about: Iterations to an error of 1e-8, and the error after 50, in 18 settings
    why:
      values:
        says: The smallest matrix varies most from draw to draw.
        shown_by:
          - says: "Over ten draws ASVT needs {} iterations (published: 41)"
            config: asvt-draws
            column: iteration_at_total_relative_error_1e-08
            of: {case: 400 x 200, solver: asvt (fixed step)}
            is: 41
      speed:
        says: The draw accounts for 400 x 200, but not for tau 3.
        shown_by:
          - says: "Over ten draws SVT needs {} iterations at 400 x 200 (published: 91)"
            config: asvt-draws
            column: iteration_at_total_relative_error_1e-08
            of: {case: 400 x 200, solver: svt}
            is: 91
          - says: Over five ASVT needs {} at tau 3
            config: asvt-draws
            column: iteration_at_total_relative_error_1e-08
            of: {case: tau 3}
            is: 30
    tables:
      - keys: [case, solver]
        columns: [iteration_at_total_relative_error_1e-08, total_relative_error_at_iteration_50]
        rows:
          - [tau 5, svt, 121, 8.18e-05]
          - [tau 5, asvt (fixed step), 61, 1.22e-07]
          - [tau 4, svt, 99, 1.97e-05]
          - [tau 4, asvt (fixed step), 47, 3.70e-09]
          - [tau 3, svt, 77, 1.96e-06]
          - [tau 3, asvt (fixed step), 30, 1.94e-13]
          - [tau 2, svt, 56, 4.11e-08]
          - [tau 2, asvt (fixed step), 30, 2.81e-14]
          - [p 0.4, svt, 94, 1.04e-05]
          - [p 0.4, asvt (fixed step), 62, 1.40e-07]
          - [p 0.5, svt, 77, 1.91e-06]
          - [p 0.5, asvt (fixed step), 43, 8.85e-10]
          - [p 0.6, svt, 64, 2.36e-07]
          - [p 0.6, asvt (fixed step), 30, 2.41e-14]
          - [p 0.8, svt, 49, 7.23e-09]
          - [p 0.8, asvt (fixed step), 29, 3.56e-14]
          - [p 0.9, svt, 44, 9.29e-10]
          - [p 0.9, asvt (fixed step), 29, 3.67e-14]
          - [rank 5, svt, 46, 2.43e-09]
          - [rank 5, asvt (fixed step), 27, 1.61e-14]
          - [rank 10, svt, 53, 1.85e-08]
          - [rank 10, asvt (fixed step), 28, 2.37e-14]
          - [rank 20, svt, 61, 1.43e-07]
          - [rank 20, asvt (fixed step), 30, 3.72e-14]
          - [rank 50, svt, 95, 1.43e-05]
          - [rank 50, asvt (fixed step), 44, 1.19e-09]
          - [400 x 200, svt, 91, 9.64e-06]
          - [400 x 200, asvt (fixed step), 41, 3.42e-10]
          - [700 x 350, svt, 66, 3.64e-07]
          - [700 x 350, asvt (fixed step), 31, 6.05e-14]
          - [1500 x 750, svt, 49, 6.96e-09]
          - [1500 x 750, asvt (fixed step), 28, 2.04e-14]
          - [2000 x 1000, svt, 46, 2.11e-09]
          - [2000 x 1000, asvt (fixed step), 27, 2.26e-14]
          - [5000 x 2500, svt, 38, 7.28e-11]
          - [5000 x 2500, asvt (fixed step), 26, 2.68e-14]
    claims:
      - says: On average ASVT needs 60% of SVT's iterations
        column: iteration_at_total_relative_error_1e-08
        of: {solver: asvt (fixed step)}
        than: {solver: svt}
        is: 0.6
        on_average: true
      - says: After 50 iterations ASVT's error is lower by 2 to 7 orders of magnitude, to the nearest order
        column: total_relative_error_at_iteration_50
        of: {solver: asvt (fixed step)}
        than: {solver: svt}
        is: [3.16e-8, 0.0316]
