"""The syntax of DOI names and URNs."""
