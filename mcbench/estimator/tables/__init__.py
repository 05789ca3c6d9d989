"""Wide tables of any origin, as columns of numbers, categories and labels."""
