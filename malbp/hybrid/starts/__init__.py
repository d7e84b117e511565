"""Layouts for a repair to start from. They need not be valid."""
