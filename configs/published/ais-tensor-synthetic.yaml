format: 1
paper: ais-impute
protocol: >-
  The core is 3 x 3 x 3. The noise's standard deviation is 0.05 times the mean absolute entry. All 45 m log m entries
  train, and the third mode is left out.
missing: >-
  APG at m = 2000, at an estimated 40 minutes a repeat. At m = 1000 and 2000 there is one repeat, with no trace and
  without `lambdas.extend`.
items:
  - name: Table 10 (text)
    about: Errors and ranks on generated tensors
    why:
      values:
        says: The authors' script observes fewer entries than the paper prints, and the draw matters.
        shown_by:
          - says: With its count, over ten draws, the error at m = 1000 is {}
            config: ais-tensor-draws
            column: test_relative_error_solved
            of: {case: script}
            is: 0.017
    tables:
      - keys: [dataset.size, solver]
        columns: [test_relative_error_solved, rank_1, rank_2, rank_3]
        unit: {test_relative_error_solved: 1e-3}
        rows:
          - [500, apg, 17.3 ± 1.4, 3, 3, 0]
          - [500, ais-impute (exact), 17.3 ± 1.8, 3, 3, 0]
          - [500, ais-impute, 17.2 ± 1.7, 3, 3, 0]
          - [500, admm-latent, 17.5 ± 1.8, 3, 3, 0]
          - [1000, apg, 17.2 ± 1.3, 3, 3, 0]
          - [1000, ais-impute (exact), 17.1 ± 1.5, 3, 3, 0]
          - [1000, ais-impute, 17.0 ± 1.4, 3, 3, 0]
          - [1000, admm-latent, 17.0 ± 2.3, 3, 3, 0]
          - [2000, apg, 18.1 ± 2.3, 3, 3, 0]
          - [2000, ais-impute (exact), 18.0 ± 1.8, 3, 3, 0]
          - [2000, ais-impute, 18.0 ± 1.7, 3, 3, 0]
          - [2000, admm-latent, 18.3 ± 2.3, 3, 3, 0]
  - name: Table 11 (text)
    about: The same after unshrinking
    why:
      values:
        says: The authors' script observes fewer entries than the paper prints, and the draw matters.
        shown_by:
          - says: With its count, over ten draws, the error at m = 1000 is {}
            config: ais-tensor-draws
            column: test_relative_error
            of: {case: script}
            is: 0.0112
    tables:
      - keys: [dataset.size, solver]
        columns: [test_relative_error, postprocess_seconds]
        unit: {test_relative_error: 1e-3}
        baseline: {solver: ais-impute}
        rows:
          - [500, apg, 10.5 ± 0.4, 0.1]
          - [500, ais-impute (exact), 10.5 ± 0.4, 0.1]
          - [500, ais-impute, 10.5 ± 0.5, 0.1]
          - [500, admm-latent, 10.5 ± 0.6, 0.1]
          - [1000, apg, 11.2 ± 0.4, 0.1]
          - [1000, ais-impute (exact), 11.2 ± 0.5, 0.1]
          - [1000, ais-impute, 11.2 ± 0.4, 0.1]
          - [1000, admm-latent, 11.2 ± 0.7, 0.1]
          - [2000, apg, 11.1 ± 0.6, 0.5]
          - [2000, ais-impute (exact), 11.1 ± 0.6, 0.4]
          - [2000, ais-impute, 11.2 ± 0.6, 0.4]
          - [2000, admm-latent, 11.3 ± 0.8, 0.1]
  - name: Figure 5 (text)
    about: The objective against time and iterations
    why:
      speed:
        says: As with the authors' script.
        shown_by:
          - says: To within 1% of the optimum they need {} of ADMM's iterations
            config: ais-tensor-early
            column: iterations
            of: {solver: [ais-impute, apg]}
            than: {solver: admm-latent}
            is: lower
    claims:
      - says: The accelerated methods need about as many iterations as each other
        column: iterations
        of: {solver: [apg, ais-impute (exact)]}
        than: {solver: ais-impute}
        is: similar
      - says: They need fewer than ADMM
        column: iterations
        of: {solver: [apg, ais-impute (exact), ais-impute]}
        than: {solver: admm-latent}
        is: lower
      - says: APG is slower than AIS-Impute with an exact SVD
        column: seconds
        of: {solver: ais-impute (exact)}
        than: {solver: apg}
        is: lower
      - says: ADMM is slower than APG
        column: seconds
        of: {solver: apg}
        than: {solver: admm-latent}
        is: lower
      - says: AIS-Impute is the fastest
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [ais-impute (exact), apg, admm-latent]}
        is: lower
