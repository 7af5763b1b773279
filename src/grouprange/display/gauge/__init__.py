"""A gauge study."""
