"""A chart and its stages."""
