format: 1
paper: soft-impute
protocol: Each claim is tested at the point of a method's path that validation entries, drawn on top, select.
items:
  - name: Figure 2
    about: Errors along the path at rank 10 and SNR 1
    claims:
      - says: Soft-Impute, Soft-Impute+ and MMMF predict best
        column: test_relative_mse
        of: {case: "rank 10, SNR 1, 50% missing", solver: [soft-impute, soft-impute+, mmmf]}
        than: {solver: [hard-impute, optspace, svt]}
        is: lower
      - says: MMMF predicts as Soft-Impute does
        column: test_relative_mse
        of: {case: "rank 10, SNR 1, 50% missing", solver: mmmf}
        than: {solver: soft-impute}
        is: similar
      - says: Soft-Impute+ finds the true rank
        column: rank
        of: {case: "rank 10, SNR 1, 50% missing", solver: soft-impute+}
        is: 10
      - says: SVT's rank is over 60
        column: rank
        of: {case: "rank 10, SNR 1, 50% missing", solver: svt}
        is: [60, null]
  - name: Figure 3
    about: The same at rank 6
    why:
      values:
        says: >-
          The order is the paper's, but unshrinking gains more than the 15% that counts as "close" here. That is not
          the draw.
        shown_by:
          - says: At the optimum, over 50 draws, the ratio is {}
            config: soft-impute-unshrunk
            column: test_relative_mse
            of: {solver: as solved}
            than: {solver: unshrunk}
            is: much higher
    claims:
      - says: Soft-Impute+ predicts best
        column: test_relative_mse
        of: {case: "rank 6, SNR 1, 50% missing", solver: soft-impute+}
        than: {solver: [soft-impute, mmmf, hard-impute, optspace, svt]}
        is: lower
      - says: Soft-Impute and MMMF are close behind
        column: test_relative_mse
        of: {case: "rank 6, SNR 1, 50% missing", solver: [soft-impute, mmmf]}
        than: {solver: soft-impute+}
        is: similar
      - says: SVT predicts far worse
        column: test_relative_mse
        of: {case: "rank 6, SNR 1, 50% missing", solver: svt}
        than: {solver: soft-impute}
        is: much higher
      - says: SVT's rank is over 60
        column: rank
        of: {case: "rank 6, SNR 1, 50% missing", solver: svt}
        is: [60, null]
  - name: Figure 4
    about: The same at rank 5 and SNR 10, with 80% missing
    claims:
      - says: Hard-Impute predicts best
        column: test_relative_mse
        of: {case: "rank 5, SNR 10, 80% missing", solver: hard-impute}
        than: {solver: [soft-impute, soft-impute+, mmmf, optspace, svt]}
        is: lower
      - says: OptSpace is next
        column: test_relative_mse
        of: {case: "rank 5, SNR 10, 80% missing", solver: optspace}
        than: {solver: [soft-impute, soft-impute+, mmmf, svt]}
        is: lower
      - says: Hard-Impute and OptSpace are best at the true rank
        column: rank
        of: {case: "rank 5, SNR 10, 80% missing", solver: [hard-impute, optspace]}
        is: 5
      - says: MMMF predicts better than Soft-Impute
        column: test_relative_mse
        of: {case: "rank 5, SNR 10, 80% missing", solver: mmmf}
        than: {solver: soft-impute}
        is: lower
      - says: SVT's rank is about 30
        column: rank
        of: {case: "rank 5, SNR 10, 80% missing", solver: svt}
        is: 30
      - says: SVT predicts worse than Soft-Impute
        column: test_relative_mse
        of: {case: "rank 5, SNR 10, 80% missing", solver: svt}
        than: {solver: soft-impute}
        is: higher
