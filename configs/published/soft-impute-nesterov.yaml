format: 1
paper: soft-impute
protocol: Validation entries, drawn on top, select lambda.
missing: The path of example iv, of which only the selected solves of one repeat are stored. It takes four minutes.
items:
  - name: Table 2
    about: Test errors in four examples
    why:
      values:
        says: >-
          Examples iii and iv look like errors after unshrinking, and i like one misprinted by a factor of 100.
          Nothing accounts for ii.
        shown_by:
          - says: Unshrunk, i has {}
            config: soft-impute-nesterov
            column: test_relative_mse
            of: {case: i, solver: unshrunk}
            is: 0.004757
          - says: Example ii has {}
            config: soft-impute-nesterov
            column: test_relative_mse
            of: {case: ii, solver: unshrunk}
            is: 0.0668
          - says: Examples iii and iv have {}
            config: soft-impute-nesterov
            column: test_relative_mse
            of: {case: [iii, iv], solver: unshrunk}
            is: [0.0011, 0.0042]
    tables:
      - where: {solver: soft-impute}
        keys: case
        columns: test_relative_mse
        rows: [[i, 0.4757], [ii, 0.0668], [iii, 0.0022], [iv, 0.0028]]
  - name: Figure 5
    about: Time along the path, against Ji and Ye's method
    why:
      speed:
        says: The two are about level, unless Nesterov's method starts with the short step of Ji and Ye's code.
        shown_by:
          - says: Soft-Impute then takes {} of its time
            config: soft-impute-nesterov
            column: path_seconds
            of: {solver: soft-impute (full SVD)}
            than: {solver: nesterov (Ji and Ye's step)}
            is: much lower
    claims:
      - says: Soft-Impute compares very favourably in time
        column: path_seconds
        of: {solver: soft-impute (full SVD)}
        than: {solver: nesterov}
        is: lower
      - says: Both reach the same errors
        column: test_relative_mse
        of: {solver: soft-impute}
        than: {solver: nesterov}
        is: similar
