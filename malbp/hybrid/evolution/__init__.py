"""Selection, mutation with crossover, and the DE of the beam's settings."""
