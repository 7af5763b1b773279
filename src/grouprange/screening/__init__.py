"""Many characteristics at once: a chart of each, worst first."""
