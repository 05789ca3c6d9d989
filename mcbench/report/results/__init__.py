"""Reading result folders."""
