"""Repairs today's plan for a given number of workers, moving as few tasks as it can."""
