"""From the bytes of a file, or from rows of Python values, to sheets of cells."""
