"""The kinds of job that make plans: construct, repair, timetable, anneal, rebuild and recombine."""
