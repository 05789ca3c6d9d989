"""Doing one job: its data, its solves and its result."""
