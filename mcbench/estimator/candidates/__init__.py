"""One kind of model a file. A candidate only fits; the selection judges."""
