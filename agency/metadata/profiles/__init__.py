"""Application profiles: each has a schema in `xsd/` and a reader that yields entries."""
