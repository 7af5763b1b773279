"""Subgroups and theory, combined into an estimate and its notes."""
