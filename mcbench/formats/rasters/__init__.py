"""Pictures, cubes and arrays. Each format reads a `Raster`, and writes the same file again with other values."""
