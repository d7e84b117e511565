"""The kinds of job that make plans: construct, repair, anneal, rebuild and recombine."""
