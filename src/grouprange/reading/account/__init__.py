"""The account of a reading: how the table was read, and what it says that its data is."""
