"""Guesses at what a planner's own table means."""
