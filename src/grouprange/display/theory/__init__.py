"""Constants, plans, distributions and estimates, which are shown as text only."""
