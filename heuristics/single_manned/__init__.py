"""A search of its own for lines with one worker a station."""
