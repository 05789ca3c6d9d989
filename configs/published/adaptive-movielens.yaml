format: 1
paper: adaptive-impute
protocol: >-
  Raw stars. Adaptive-Impute clips its iterates, and makes 300 where the rivals make 100. A twentieth of each fold's training part selects the
  rivals' lambda; the paper selects it on the test part. The paper gives no budget for the rivals, so there are three.
items:
  - name: Figure 7 (100 iterations)
    about: NMAE on five folds, with the default budget of R's softImpute
    why:
      values:
        says: The lead depends on the rivals' budget, which the paper does not give.
        shown_by:
          - says: At this one it overshoots both ends by about a point, and the mean ratio is {}
            config: adaptive-movielens
            column: test_nmae
            of: {solver: adaptive-impute, case: 100 iterations}
            than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
            is: [0.84, 0.94]
            on_average: true
    claims:
      - says: Adaptive-Impute's NMAE is 6% to 16% below each rival's
        column: test_nmae
        of: {solver: adaptive-impute, case: 100 iterations}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: [0.835, 0.945]
      - says: Adaptive-Impute is the best
        column: test_nmae
        of: {solver: adaptive-impute, case: 100 iterations}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: lower
      - says: The rivals are better with a rank cap than without
        column: test_nmae
        of: {solver: [soft-impute-rank, softimpute-als-rank], case: 100 iterations}
        than: {solver: [soft-impute, softimpute-als]}
        is: lower
  - name: Figure 7 (converged)
    about: The same, with every method run to convergence
    why:
      values:
        says: The published lead fits rivals that start from zero and are stopped early.
        shown_by:
          - says: Warm starts and convergence take the NMAE of those with a rank cap to {} of what it was
            config: adaptive-movielens
            column: test_nmae
            of: {solver: [soft-impute-rank, softimpute-als-rank], case: converged}
            than: {case: 100 iterations}
            is: much lower
    claims:
      - says: Adaptive-Impute's NMAE is 6% to 16% below each rival's
        column: test_nmae
        of: {solver: adaptive-impute, case: converged}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: [0.835, 0.945]
      - says: Adaptive-Impute is the best
        column: test_nmae
        of: {solver: adaptive-impute, case: converged}
        than: {solver: [soft-impute-rank, softimpute-als-rank, soft-impute, softimpute-als]}
        is: lower
      - says: The rivals are better with a rank cap than without
        column: test_nmae
        of: {solver: [soft-impute-rank, softimpute-als-rank], case: converged}
        than: {solver: [soft-impute, softimpute-als]}
        is: lower
