"""The hybrid's crossovers, which make new plans from the stations of many."""
