"""Files of gauge studies: which reading is of which part, by which operator."""
