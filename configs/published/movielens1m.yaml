format: 1
paper: ais-impute
protocol: Ratings are z-scored, and so is the RMSE. Lambda is selected after unshrinking.
needs_data: MovieLens-1M as GroupLens released it
items:
  - name: Table 6 (1M as released)
    about: RMSE and rank on MovieLens-1M
    like: [movielens1m-ais, Table 6 (1M)]
  - name: Figure 2 (1M as released)
    about: RMSE against time
    like: [movielens1m-ais, Figure 2 (1M)]
