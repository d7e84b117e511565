"""`solve`, and the questions that take several searches."""
