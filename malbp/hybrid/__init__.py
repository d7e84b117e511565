"""The hybrid method."""
