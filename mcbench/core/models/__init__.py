"""What solvers yield: one kind of model a file."""
