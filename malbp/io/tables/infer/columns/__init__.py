"""Where the table stands, and which role each of its columns plays."""
