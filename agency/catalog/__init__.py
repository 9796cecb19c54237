"""The metadata database, derived from the directory: build, matching and search."""
