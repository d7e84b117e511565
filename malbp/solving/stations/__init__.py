"""Lines that have a cycle time: on the stations given, or on the fewest."""
