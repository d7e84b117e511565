"""Finds the best launch order for a given plan."""
