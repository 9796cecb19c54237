"""Queries as callers write them, and answers as they want them."""
