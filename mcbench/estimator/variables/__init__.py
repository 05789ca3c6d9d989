"""Columns as variables: their kinds, outliers and scales."""
