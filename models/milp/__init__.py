"""The MILP."""
