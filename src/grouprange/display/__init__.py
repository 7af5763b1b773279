"""Results as text, plots and the HTML report. Computes nothing."""
