"""The exact solvers, and when each gets a turn."""
