"""Campaigns: lines, methods and seeds, run so that they can resume."""
