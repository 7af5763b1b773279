"""Whether a process can meet its specification: the indices, and the grade that they earn."""
