"""Wide tables, whose columns are variables: numbers on their own scales, and categories."""
