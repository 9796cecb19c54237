"""The way of a file from upload to log."""
