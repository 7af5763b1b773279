"""Families, the moments and distributions of their ranges, and plans. Sees no data."""
