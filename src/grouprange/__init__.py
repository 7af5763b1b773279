"""Estimate a process's standard deviation from subgroup ranges, for any distribution."""
