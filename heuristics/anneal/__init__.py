"""Simulated annealing on the plan itself, re-timing only the stations that a move touches."""
