"""A beam search that builds plans one station at a time."""
