"""What compiled code shares: the decorators, the arrays and the one station model."""
