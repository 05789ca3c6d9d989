"""The convex low-rank model, solved by `certified-als`."""
