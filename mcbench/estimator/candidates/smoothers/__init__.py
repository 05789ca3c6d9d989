"""The candidates that use a hole's neighbours: in time, in space, or in its unit."""
