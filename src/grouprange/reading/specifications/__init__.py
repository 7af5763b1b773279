"""Specification limits and targets, from the table of values or from one of their own."""
