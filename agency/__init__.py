"""A DOI registration agency that anyone can run."""
