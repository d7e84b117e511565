"""The changes that a planner can make. Each takes a state and returns the next."""
