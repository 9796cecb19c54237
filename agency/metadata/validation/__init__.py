"""Judging a tree by our schemas, and explaining what is wrong with it."""
