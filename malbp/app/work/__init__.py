"""What a planner has done so far, and keeping it on disk."""
