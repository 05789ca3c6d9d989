"""Series with levels and scales of their own, trends, seasons and shared movements."""
