"""A screening of many characteristics."""
