format: 1
paper: adaptive-impute
items:
  - name: Figure 6
    about: The top singular values of MovieLens-100K
    claims:
      - says: There is a gap after the third value
        column: smallest_singular_value
        of: {max_rank: 4}
        than: {max_rank: 3}
        is: much lower
      - says: There is none after the fourth
        column: smallest_singular_value
        of: {max_rank: 5}
        than: {max_rank: 4}
        is: similar
