"""Workbooks of each kind, as sheets."""
