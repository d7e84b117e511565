"""Accounting for what a table holds and the line does not: each is harmless, or warned of."""
