"""What follows from a stored state: the line, the plans on it, and what a search is asked."""
