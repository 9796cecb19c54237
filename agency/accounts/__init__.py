"""Registrants, their prefixes and logins, and the audit trail."""
