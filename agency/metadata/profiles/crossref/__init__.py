"""The Crossref profile. It reads by local name, and so reads every version alike."""
