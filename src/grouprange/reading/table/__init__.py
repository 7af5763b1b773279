"""A grid less its header and footer, and its cells as numbers, labels and dates."""
