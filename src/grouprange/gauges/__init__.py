"""Gauge studies: how much of the variation in the readings comes from measuring."""
