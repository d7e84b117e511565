"""Task tables."""
