"""The one matcher: candidates by key, findings field by field, then a verdict."""
