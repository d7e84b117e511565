"""Who does each task today, and where: the plan that a table holds."""
