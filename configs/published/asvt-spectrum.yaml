format: 1
paper: asvt
items:
  - name: Table 3 (last column)
    about: The least error at each rank. At rank 0 it is 1 by definition
    tables:
      - keys: max_rank
        columns: train_relative_error
        rows: [[1, 0.4091], [2, 0.1895], [3, 0.1159], [4, 0.0706]]
  - name: Figure 2
    about: The top singular values of the distances
    claims:
      - says: A few values dominate, read as the 20th being under a tenth of the first
        column: smallest_singular_value
        of: {max_rank: 20}
        than: {max_rank: 1}
        is: [0, 0.1]
  - name: Figure 3
    about: Their cumulative sums
    claims:
      - says: A few values dominate, read as the top five making over half of the sum
        column: nuclear_norm
        of: {max_rank: 5}
        than: {max_rank: 312}
        is: [0.5, 1]
