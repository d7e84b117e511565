"""Synthetic lines."""
