"""The hybrid's chromosome, and its pool of stations to recombine."""
