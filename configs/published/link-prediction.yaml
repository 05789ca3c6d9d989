format: 1
paper: ais-impute
protocol: Sources and targets with fewer than two signs are dropped, once. A prediction of exactly 0 counts as +1.
items:
  - name: Table 9
    about: Accuracy and rank on signed networks
    tables:
      - keys: [dataset.variant, solver]
        columns: [test_sign_accuracy, rank]
        rows:
          - [epinions, active-subspace, 0.939 ± 0.002, 12]
          - [epinions, altmin, 0.936 ± 0.002, 41]
          - [epinions, ais-impute, 0.940 ± 0.001, 12]
          - [slashdot, active-subspace, 0.844 ± 0.001, 16]
          - [slashdot, altmin, 0.839 ± 0.002, 39]
          - [slashdot, ais-impute, 0.843 ± 0.001, 16]
    claims:
      - says: The nuclear-norm methods are more accurate than AltMin
        column: test_sign_accuracy
        of: {solver: [ais-impute, active-subspace]}
        than: {solver: altmin}
        is: higher
  - name: Figure 4
    about: Accuracy against time
    claims:
      - says: AIS-Impute is the fastest
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [active-subspace, altmin]}
        is: lower
