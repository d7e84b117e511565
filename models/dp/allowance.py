"""What the DP's searches may use, and how they give up."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from malbp.kernels.compiler.jit import inlined


class GaveUpError(Exception):
    """The search ended early, and so proves nothing."""


class OutOfMemoryError(GaveUpError):
    """The search reached its cap on memory."""


class OutOfStepsError(GaveUpError):
    """The search used up its steps. With more, it can go on."""


class Meter(NamedTuple):
    """Counts the steps of a search, and tells it when to give up."""

    steps_left: NDArray[np.int64]
    stop: NDArray[np.uint8]


@inlined
def must_stop(meter: Meter) -> bool:
    """Count a step, and say whether the search has to end."""
    meter.steps_left[0] -= 1
    return meter.steps_left[0] < 0 or meter.stop[0] != 0


@dataclass
class Allowance:
    """The steps and bytes that searches may use between them, and the flag that stops them."""

    stop: np.ndarray
    steps: float = math.inf
    memory: float = 2e9
    meter: Meter = field(init=False)

    def __post_init__(self) -> None:
        self.steps = int(min(self.steps, 2**62))
        self.meter = Meter(np.array([self.steps], dtype=np.int64), self.stop)

    @property
    def steps_left(self) -> int:
        return max(int(self.meter.steps_left[0]), 0)

    @property
    def steps_used(self) -> int:
        return int(self.steps - self.steps_left)

    def count(self, steps: float) -> None:
        """Count work that no kernel has."""
        self.meter.steps_left[0] -= int(steps)

    def spend(self, steps: float = 0) -> None:
        """`count`, and give up if the search has to end."""
        self.count(steps)
        if self.stop[0]:
            raise GaveUpError
        if self.meter.steps_left[0] < 0:
            raise OutOfStepsError

    def hold(self, tables: int) -> None:
        """Give up unless tables of this many bytes have room to double."""
        if 2 * tables > self.memory:
            raise OutOfMemoryError

    @contextmanager
    def turn(self, steps: float) -> Iterator[None]:
        """Run a block until it ends or has taken this many steps."""
        withheld = int(max(self.meter.steps_left[0] - int(min(steps, self.steps)), 0))
        self.steps -= withheld
        self.meter.steps_left[0] -= withheld
        try:
            yield
        except OutOfStepsError:
            if not withheld:
                raise
        finally:
            self.steps += withheld
            self.meter.steps_left[0] += withheld
