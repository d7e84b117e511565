"""Goals that start from today's plan."""
