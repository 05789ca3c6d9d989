"""The usual rivals for top-N lists."""
