"""What a cell says: a number, a duration, an id or a list of ids."""
