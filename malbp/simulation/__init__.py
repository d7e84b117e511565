"""`simulate`, and the search for a launch order."""
