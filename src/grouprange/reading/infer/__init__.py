"""What each column is for, judged by its name and by the first rows."""
