"""Lists of the best columns for each row."""
