"""The record, the readers that yield it and the exports made from it."""
