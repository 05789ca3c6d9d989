"""Methods for data with an order. They work on dense arrays with NaN for the holes, and channels in the last mode."""
