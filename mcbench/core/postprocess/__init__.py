"""What may be done to a solved model before it is scored."""
