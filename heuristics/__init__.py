"""Compiled searches that prove nothing."""
