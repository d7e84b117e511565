"""Our own layout of a line, which is written and read back without loss."""
