"""Wide tables of any origin: their schema, their order and units, and the way to entries and back to fills."""
