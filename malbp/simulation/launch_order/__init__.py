"""Finds the order in which to launch some units."""
