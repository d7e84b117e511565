"""What the planner gave, and where it is kept. Nothing here reads a table or judges a plan."""
