"""Arrays and DataFrames in, and the same form out."""
