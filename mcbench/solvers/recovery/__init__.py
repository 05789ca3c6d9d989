"""Methods for exact recovery from few entries."""
