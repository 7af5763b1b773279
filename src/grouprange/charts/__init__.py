"""Control charts: limits, run rules and capability, from subgroups and a family."""
