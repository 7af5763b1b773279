"""What every result's display shares: numbers as text, figures, and the frame of a report."""
