"""Driving a solver: one solve on the clock, the walk down a lambda path, and the search over settings."""
