format: 1
paper: ais-impute
protocol: >-
  All 15 m log m entries train, and validation entries are drawn on top. 0.05 is the noise's standard deviation.
  NMSE is a ratio of norms. Lambda is selected after unshrinking.
missing: >-
  Soft-Impute at m = 2000, at an estimated hour a repeat. The others have one repeat there, with no trace and without
  `lambdas.extend`.
items:
  - name: Table 3
    about: Errors and ranks on generated matrices
    tables:
      - keys: [dataset.size, solver]
        columns: [test_relative_error_solved, rank]
        unit: {test_relative_error_solved: 1e-3}
        rows:
          - [500, apg, 17.1 ± 0.1, 5]
          - [500, soft-impute, 17.0 ± 0.1, 5]
          - [500, ais-impute (exact), 16.8 ± 0.1, 5]
          - [500, ais-impute, 16.9 ± 0.1, 5]
          - [1000, apg, 16.7 ± 0.1, 5]
          - [1000, soft-impute, 17.5 ± 0.1, 5]
          - [1000, ais-impute (exact), 16.8 ± 0.1, 5]
          - [1000, ais-impute, 16.7 ± 0.1, 5]
          - [2000, apg, 14.3 ± 0.1, 5]
          - [2000, soft-impute, 14.9 ± 0.1, 5]
          - [2000, ais-impute (exact), 14.2 ± 0.1, 5]
          - [2000, ais-impute, 14.2 ± 0.1, 5]
  - name: Table 4
    about: The same after unshrinking
    tables:
      - keys: [dataset.size, solver]
        columns: [test_relative_error, postprocess_seconds]
        unit: {test_relative_error: 1e-3}
        baseline: {solver: ais-impute}
        rows:
          - [500, apg, 9.8 ± 0.1, 0.01]
          - [500, soft-impute, 9.9 ± 0.1, 0.01]
          - [500, ais-impute (exact), 9.8 ± 0.1, 0.01]
          - [500, ais-impute, 9.8 ± 0.1, 0.01]
          - [1000, apg, 9.1 ± 0.1, 0.01]
          - [1000, soft-impute, 9.9 ± 0.1, 0.03]
          - [1000, ais-impute (exact), 9.4 ± 0.1, 0.02]
          - [1000, ais-impute, 9.3 ± 0.1, 0.02]
          - [2000, apg, 8.5 ± 0.1, 0.05]
          - [2000, soft-impute, 9.3 ± 0.1, 0.18]
          - [2000, ais-impute (exact), 8.4 ± 0.1, 0.04]
          - [2000, ais-impute, 8.4 ± 0.1, 0.04]
  - name: Figure 1
    about: The objective against time and iterations
    why:
      speed:
        says: The races end at a duality gap, not an objective, and APG has a line search that the authors' code lacks.
        shown_by:
          - says: Without it, and to within 1e-3 of the optimum, APG needs on average {} of AIS-Impute's iterations
            config: ais-synthetic-early
            column: iterations
            of: {solver: apg (no line search)}
            than: {solver: ais-impute}
            is: similar
            on_average: true
          - says: With it, at m = 500, APG needs {}
            config: ais-synthetic-early
            column: iterations
            of: {dataset.size: 500, solver: apg}
            than: {solver: ais-impute}
            is: much lower
    claims:
      - says: The accelerated methods need far fewer iterations than Soft-Impute
        column: iterations
        of: {solver: [apg, ais-impute (exact), ais-impute]}
        than: {solver: soft-impute}
        is: much lower
      - says: The accelerated methods need about as many iterations as each other
        column: iterations
        of: {solver: [apg, ais-impute (exact)]}
        than: {solver: ais-impute}
        is: similar
      - says: With an exact SVD, AIS-Impute is faster than APG and Soft-Impute
        column: seconds
        of: {solver: ais-impute (exact)}
        than: {solver: [apg, soft-impute]}
        is: lower
      - says: AIS-Impute is the fastest
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [apg, soft-impute, ais-impute (exact)]}
        is: lower
