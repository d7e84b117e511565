"""Re-orders a plan's tasks for the shortest station times."""
