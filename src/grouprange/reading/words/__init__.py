"""What cells and headings say, and the phrases that we say back."""
