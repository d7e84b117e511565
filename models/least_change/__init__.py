"""The fewest reassignments, exactly: a MILP over posts, and a search for each crew's orders."""
