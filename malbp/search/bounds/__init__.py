"""Quick arguments about a line's arrays: bounds on workers and moves, and station windows."""
