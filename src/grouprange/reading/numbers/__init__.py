"""What numbers show in any language: their levels, and whether they summarise others."""
