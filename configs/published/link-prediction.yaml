format: 1
paper: ais-impute
protocol: Sources and targets with fewer than two signs are dropped, once. A prediction of 0 counts as +1.
missing: A trace on Epinions, which takes a quarter of an hour. Its one repeat is stored without `lambdas.extend`.
items:
  - name: Table 9
    about: Accuracy and rank on signed networks
    why:
      values:
        says: >-
          The stated filter leaves half as many signs again as Table 8 has. AltMin leads because unshrinking and the
          grid's edge keep the others' ranks low.
        shown_by:
          - says: With the paper's number of signs, the accuracy on Epinions is {}
            config: link-prediction-causes
            column: test_sign_accuracy
            of: {case: thinned, dataset.variant: epinions}
            is: [0.9306, 0.9494]
          - says: On Slashdot it is {}
            config: link-prediction-causes
            column: test_sign_accuracy
            of: {case: thinned, dataset.variant: slashdot}
            is: [0.8346, 0.8514]
          - says: With all signs, an extended grid and no unshrinking, the nuclear norm at rank 40 has {}, as AltMin does
            config: link-prediction-causes
            column: test_sign_accuracy
            of: {case: all signs, solver: as solved}
            is: [0.876, 1]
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
    why:
      speed:
        says: The rank, 28 on these signs of Epinions and 12 in the paper, accounts for only a part.
        shown_by:
          - says: Near the paper's ranks AIS-Impute still takes {} times as long as AltMin
            config: link-prediction-causes
            column: seconds
            of: {case: low rank, solver: ais-impute}
            than: {solver: altmin}
            is: lower
    claims:
      - says: AIS-Impute is the fastest
        column: seconds
        of: {solver: ais-impute}
        than: {solver: [active-subspace, altmin]}
        is: lower
