"""What the cells of a column mean, whatever file or DataFrame they come from."""
