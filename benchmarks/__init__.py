"""Benchmarks on generated records: `make bench`. Each figure is a ratio within one run."""
