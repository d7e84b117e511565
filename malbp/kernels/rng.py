"""Random numbers for kernels (SplitMix64). The state is an argument, so threads share nothing."""

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.compiler.jit import inlined

Rng = NDArray[np.uint64]


def new_rng(*seeds: int) -> Rng:
    """Return a generator state that depends on all of `seeds`."""
    return np.random.SeedSequence(seeds).generate_state(1, np.uint64).astype(np.uint64)


@inlined
def random_bits(rng: Rng) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return mixed(rng[0])


@inlined
def mixed(bits: np.uint64) -> np.uint64:
    """Return bits that look random, and are others for any other number."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(rng: Rng) -> float:
    """Return a number from 0 up to, but not including, 1."""
    return float(np.int64(random_bits(rng) >> np.uint64(11))) / 2.0**53


@inlined
def below(rng: Rng, count: int) -> int:
    """Return a whole number from 0 up to, but not including, `count`."""
    return int(np.int64(random_bits(rng) >> np.uint64(33)) * count) >> 31
