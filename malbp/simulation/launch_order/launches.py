"""The sequencing problem: some units to launch, and what an order of them costs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from malbp.flow import steady
from malbp.flow.movement import Flow, Times
from malbp.flow.passage import Floats, conveyor_passage
from malbp.problem.line import TOLERANCE

Ints = NDArray[np.int64]


@dataclass(frozen=True, kw_only=True)
class Launches:
    """Units by product, to be ordered for the least takt, or on a conveyor the least overload.

    An order lists products by their position in `times`. Its cost is that of a whole round.
    """

    times: Times
    counts: tuple[int, ...]
    flow: Flow
    buffers: int
    cycle_time: float
    drift: float
    copies: tuple[int, ...] = ()  # by station, if any is built more than once

    @property
    def units(self) -> int:
        return sum(self.counts)

    @cached_property
    def tolerance(self) -> float:
        """Costs this close differ only by rounding."""
        return TOLERANCE * self.units * max(map(max, self.times.values()))

    @cached_property
    def table(self) -> Floats:
        """Times [product, place], of the places that bear on the cost.

        In free flow, a buffer place is a station that takes no time.
        """
        table = np.array(list(self.times.values()), dtype=np.float64)
        if self.flow == "conveyor":
            return np.ascontiguousarray(table[:, table.max(axis=0) > self.cycle_time])
        pitch = min(self.buffers + 1, self.units)
        places = np.zeros((len(table), (table.shape[1] - 1) * pitch + 1))
        places[:, ::pitch] = table
        return places

    def named(self, order: Sequence[int]) -> tuple[str, ...]:
        return tuple(map(list(self.times).__getitem__, order))

    def cost(self, order: Sequence[int]) -> float:
        """Return an order's cost as the simulator works it out."""
        sequence = self.named(order)
        if self.flow == "pulse":
            return steady.pulse_takt(self.times, sequence, self.copies) * len(order)
        if self.flow == "free":
            return steady.free_takt(self.times, sequence, self.buffers, self.copies) * len(order)
        durations = np.array([self.times[product] for product in sequence])
        passage, _ = conveyor_passage(durations, self.cycle_time, self.drift)
        return math.fsum(passage.overload.sum(axis=0))
