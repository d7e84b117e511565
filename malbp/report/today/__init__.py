"""What reports say of today's line, and of the way from it to a new plan."""
