"""Crowded stations with things taken in turn, searched as one project on a time axis."""
