"""What solvers minimise: one structure a file."""
