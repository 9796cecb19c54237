"""Counts of resolutions, with robots left out and no visitor recorded."""
