"""A source of any format, to a grid of cells."""
