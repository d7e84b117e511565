"""Changes to Numba's internals that shorten compiling. Imported only on a checked version."""
