"""Building to order: options, the conditions that tasks put on them, and the order book."""
