"""The families: a few written out, any other through SciPy, and their lookup by name."""
