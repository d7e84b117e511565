"""What methods share: budgets, findings, bounds, station windows and sub-lines."""
