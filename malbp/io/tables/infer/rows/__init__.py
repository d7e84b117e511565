"""Which rows are tasks, and which are headings, totals or notes."""
