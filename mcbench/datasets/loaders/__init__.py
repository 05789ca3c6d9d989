"""A file for each source of data."""
