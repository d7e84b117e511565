"""The default method: a GA/DE population, fed by a beam, an annealer and the exact solvers."""
