"""The papers' published values, and the verdicts on them."""
