"""Arrays, frames and files, turned into subgroups. Knows no statistical theory."""
