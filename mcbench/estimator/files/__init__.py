"""What `complete` and `predict` read, write and say."""
