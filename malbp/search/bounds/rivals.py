"""Which tasks must follow which, and which are at least as pressing as another."""

from collections.abc import Iterable, Sequence

import numpy as np

from malbp.kernels.arrays import Flags, Floats


def all_followers(succs: Sequence[list[int]], last_first: Iterable[int]) -> Flags:
    """Return [task, other]: whether the other must follow the task, directly or not."""
    after = np.zeros((len(succs),) * 2, dtype=np.bool_)
    for task in last_first:
        after[task] = after[succs[task]].any(axis=0)
        after[task, succs[task]] = True
    return after


def rivals(succs: Sequence[list[int]], after: Flags, sizes: Floats) -> Flags:
    """Return [task, other]: whether the other is no smaller, and has all the task's followers.

    By Jackson's rule it may then go first. Two tasks can be each other's rivals, and each is its
    own, so callers must break ties.
    """
    return np.array(
        [
            after[:, own].all(axis=1) & (sizes >= size).all(axis=1)
            for own, size in zip(succs, sizes, strict=True)
        ]
    )
