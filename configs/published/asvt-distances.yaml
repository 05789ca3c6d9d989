format: 1
paper: asvt
protocol: 30% of the entries are observed, tau is 1e7, and SVT's step is 2. A row is the last iteration at its rank.
items:
  - name: Table 3
    about: Iterations, time and error at each rank, on the distances between cities
    why:
      speed:
        says: Only times differ. Its line search costs a second SVD, where the paper's iterations cost about as much as SVT's.
        shown_by:
          - says: "It needs {} of SVT's iterations (published: 0.435)"
            config: asvt-distances
            column: [iteration_at_rank_1, iteration_at_rank_2, iteration_at_rank_3, iteration_at_rank_4]
            of: {solver: asvt}
            than: {solver: svt}
            is: 0.435
    tables:
      - keys: solver
        columns: [iteration_at_rank_0, seconds_at_rank_0, total_relative_error_at_rank_0]
        baseline: {solver: svt}
        rows: [[svt, 39, 1.96, 1.0000], [asvt, 17, 0.87, 1.0000]]
      - keys: solver
        columns: [iteration_at_rank_1, seconds_at_rank_1, total_relative_error_at_rank_1]
        baseline: {solver: svt}
        rows: [[svt, 96, 5.06, 0.4173], [asvt, 42, 2.23, 0.4173]]
      - keys: solver
        columns: [iteration_at_rank_2, seconds_at_rank_2, total_relative_error_at_rank_2]
        baseline: {solver: svt}
        rows: [[svt, 231, 12.40, 0.1977], [asvt, 101, 5.46, 0.1976]]
      - keys: solver
        columns: [iteration_at_rank_3, seconds_at_rank_3, total_relative_error_at_rank_3]
        baseline: {solver: svt}
        rows: [[svt, 334, 18.51, 0.1284], [asvt, 145, 7.88, 0.1284]]
      - keys: solver
        columns: [iteration_at_rank_4, seconds_at_rank_4, total_relative_error_at_rank_4]
        baseline: {solver: svt}
        rows: [[svt, 692, 38.39, 0.0797], [asvt, 300, 16.89, 0.0797]]
  - name: Figure 4
    about: The error against iterations
    claims:
      - says: ASVT has a lower error after as many iterations
        column: [total_relative_error_at_iteration_100, total_relative_error_at_iteration_300]
        of: {solver: asvt}
        than: {solver: svt}
        is: much lower
  - name: Figure 5
    about: The rank against iterations
    claims:
      - says: ASVT reaches each rank in far fewer iterations
        column: [iteration_at_rank_0, iteration_at_rank_1, iteration_at_rank_2, iteration_at_rank_3, iteration_at_rank_4]
        of: {solver: asvt}
        than: {solver: svt}
        is: much lower
