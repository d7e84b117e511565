"""Decimal numbers as whole multiples of one unit."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.arrays import Floats
from malbp.search.bounds.measures import ROUNDING

# Floating-point noise, such as scaling by 0.001 leaves. It is far below the cycle rule's tolerance.
NOISE = 2e-15


def common_unit(values: Floats, most_steps: int) -> float | None:
    """Return the largest unit that divides every value, if none is over `most_steps` units."""
    largest = float(values.max(initial=0.0))
    if not largest:
        return 1.0
    steps = 1
    for ratio in (np.unique(values) / largest).tolist():
        fraction = Fraction(ratio).limit_denominator(most_steps)
        steps = math.lcm(steps, fraction.denominator)
        if steps > most_steps or abs(fraction - ratio) > NOISE * ratio:
            return None
    return largest / steps


def squares_at(load_std: float, workers: int, total: float) -> float:
    """Return the sum of squared loads at which `workers` who share `total` have this load_std."""
    return workers * load_std**2 + total**2 / workers


def whole_squares_at(load_std: float, workers: int, total: int, parts: int) -> int:
    """Return `squares_at` in steps of 1 / `parts`, rounded down with no floating-point error."""
    return math.floor(parts * (workers * Fraction(load_std) ** 2 + Fraction(total**2, workers)))


class Whole(NamedTuple):
    """Values in whole units. If not `exact` they are rounded down, which excludes no plan."""

    values: NDArray[np.int64]
    unit: float
    exact: bool

    def room(self, capacity: float) -> int:
        """Return the most units that fit a capacity."""
        return math.floor(capacity * (1 + ROUNDING) / self.unit)


def to_whole(values: Floats, most_steps: int) -> Whole:
    """Scale values to whole numbers of at most `most_steps`, exactly if that is possible."""
    if unit := common_unit(values, most_steps):
        return Whole(np.rint(values / unit).astype(np.int64), unit, True)
    unit = float(values.max()) / most_steps
    return Whole(np.floor(values / unit).astype(np.int64), unit, False)
