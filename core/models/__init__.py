"""Joint models of two variables, as data, and their transforms."""
