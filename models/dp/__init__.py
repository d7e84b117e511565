"""The label DP."""
