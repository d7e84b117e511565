"""The unit of work. A job is prepared in the engine's thread, and runs in any other."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from malbp.heuristics.evolution.stations import Stations
from malbp.kernels.arrays import Layout
from malbp.problem.plan import Point


class Outcome(NamedTuple):
    """What a job found. `then` runs in the engine's thread, where shared state may change."""

    steps: float
    plans: Sequence[tuple[Point, Layout]] = ()
    then: Callable[[], object] | None = None
    stations: Sequence[Stations] = ()  # for the pool, in place of the plans


class Job(NamedTuple):
    steps: float  # expected
    run: Callable[[], Outcome]
