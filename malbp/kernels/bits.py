"""Sets of tasks as arrays of 64-bit words, for kernels."""

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.compiler.jit import inlined, trailing_zeros

Words = NDArray[np.int64]


def words_for(tasks: int) -> int:
    return (tasks + 63) // 64


def as_words(flags: NDArray[np.bool_]) -> Words:
    """Return a set, or one for each row."""
    padding = [(0, 0)] * (flags.ndim - 1) + [(0, -flags.shape[-1] % 64)]
    padded = np.ascontiguousarray(np.pad(flags, padding))
    return np.packbits(padded, axis=-1, bitorder="little").view("<i8")


@inlined
def has(members: Words, task: int) -> bool:
    return (members[task >> 6] >> (task & 63)) & 1 == 1


@inlined
def flip(members: Words, task: int) -> None:
    """Add a task that is absent, or remove one that is present."""
    members[task >> 6] ^= 1 << (task & 63)


@inlined
def next_member(members: Words, start: int) -> int:
    """Return the first member from `start` on, or -1."""
    wanted = -1 << (start & 63)
    for word in range(start >> 6, len(members)):
        if members[word] & wanted:
            return 64 * word + trailing_zeros(members[word] & wanted)
        wanted = -1
    return -1
