"""Fewer stations for the same workers, on a line of one product with no further rules."""
