"""`mcbench rank`: entering one solver in the suite, and running it there."""
