"""Data with an order: finding it, the smoothers that use it, and their weights for each kind of hole."""
