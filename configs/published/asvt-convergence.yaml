format: 1
paper: asvt
protocol: ASVT's step 8 is always accepted, so that L keeps its first value.
items:
  - name: Table 1
    about: Errors after 20 to 80 iterations
    tables:
      - keys: solver
        columns: &errors
          - total_relative_error_at_iteration_20
          - total_relative_error_at_iteration_40
          - total_relative_error_at_iteration_60
          - total_relative_error_at_iteration_80
        rows:
          - [svt, 2.25e-4, 7.36e-7, 3.14e-9, 1.52e-11]
          - [asvt (fixed step), 2.50e-6, 5.94e-12, 2.11e-14, 2.40e-14]
  - name: Figure 1
    about: The error against iterations
    claims:
      - says: ASVT's error is lower by two orders of magnitude or more, to the nearest order
        column: *errors
        of: {solver: asvt (fixed step)}
        than: {solver: svt}
        is: [0, 0.0316]
  - name: Section 4
    about: Algorithm 1 as printed, with its line search, against Table 1
    why:
      values:
        says: The line search doubles L early, and L never comes back.
        shown_by:
          - says: With a fixed step the error after 20 iterations is {}
            config: asvt-convergence
            column: total_relative_error_at_iteration_20
            of: {solver: asvt (fixed step)}
            is: 2.5e-6
    tables:
      - keys: solver
        columns: *errors
        rows:
          - [asvt, 2.50e-6, 5.94e-12, 2.11e-14, 2.40e-14]
