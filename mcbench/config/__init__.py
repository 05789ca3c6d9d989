"""A config: its YAML, its schema, and its expansion into sweep points."""
