"""A table of many characteristics, for a screening."""
