format: 1
paper: asvt
protocol: >-
  Raw stars. SVT's step is 2. A row is the last iteration at its rank. The split is fold u1: the random split that the
  paper describes gives RMSEs of 1.43 to 1.03, against its 1.55 to 1.06.
items:
  - name: Table 4
    about: Iterations, time and RMSE at each rank, on MovieLens-100K
    why:
      speed:
        says: >-
          The line search lengthens the steps here, but costs a second SVD. The paper's iterations cost the same as
          SVT's.
        shown_by:
          - says: With SVT's step held fixed, ASVT takes {} of SVT's time
            config: asvt-movielens
            column: [seconds_at_rank_1, seconds_at_rank_2, seconds_at_rank_3, seconds_at_rank_4]
            of: {solver: asvt (fixed step)}
            than: {solver: svt}
            is: lower
    tables:
      - keys: solver
        columns: [iteration_at_rank_1, seconds_at_rank_1, test_rmse_at_rank_1]
        baseline: {solver: svt}
        rows: [[svt, 46, 24.37, 1.5503], [asvt, 23, 11.80, 1.5574]]
      - keys: solver
        columns: [iteration_at_rank_2, seconds_at_rank_2, test_rmse_at_rank_2]
        baseline: {solver: svt}
        rows: [[svt, 85, 47.40, 1.2283], [asvt, 42, 22.83, 1.2273]]
      - keys: solver
        columns: [iteration_at_rank_3, seconds_at_rank_3, test_rmse_at_rank_3]
        baseline: {solver: svt}
        rows: [[svt, 95, 53.54, 1.1775], [asvt, 46, 25.14, 1.1818]]
      - keys: solver
        columns: [iteration_at_rank_4, seconds_at_rank_4, test_rmse_at_rank_4]
        baseline: {solver: svt}
        rows: [[svt, 138, 80.45, 1.0834], [asvt, 67, 37.77, 1.0841]]
      - keys: solver
        columns: [iteration_at_rank_5, seconds_at_rank_5, test_rmse_at_rank_5]
        baseline: {solver: svt}
        rows: [[svt, 152, 89.28, 1.0588], [asvt, 75, 42.53, 1.0564]]
  - name: Figure 6
    about: RMSE against iterations
    claims:
      - says: ASVT has a lower RMSE after as many iterations
        column: [test_rmse_at_iteration_40, test_rmse_at_iteration_80]
        of: {solver: asvt}
        than: {solver: svt}
        is: much lower
  - name: Figure 7
    about: The rank against iterations
    why:
      speed:
        says: As for Table 4.
        shown_by:
          - says: With a fixed step the ratio is {}
            config: asvt-movielens
            column: [seconds_at_rank_1, seconds_at_rank_2, seconds_at_rank_3, seconds_at_rank_4]
            of: {solver: asvt (fixed step)}
            than: {solver: svt}
            is: lower
    claims:
      - says: ASVT reaches each rank sooner
        column: [seconds_at_rank_1, seconds_at_rank_2, seconds_at_rank_3, seconds_at_rank_4, seconds_at_rank_5]
        of: {solver: asvt}
        than: {solver: svt}
        is: lower
