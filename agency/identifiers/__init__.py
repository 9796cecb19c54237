"""The syntax of DOI names, URNs, URLs and e-mail addresses."""
