"""Finding, downloading and caching a data set's files."""
