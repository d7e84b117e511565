"""How many threads and processes are worth starting."""

import os

MAX_THREADS = 256


def available_cores() -> int:
    """Return how many cores this process may use, up to the most threads that a solve takes."""
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, MAX_THREADS)
