"""The pages for the agency's staff alone."""
