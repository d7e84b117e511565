"""Compiles kernels with Numba, and keeps them between runs."""
