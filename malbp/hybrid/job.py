"""The unit of work. A job is prepared in the engine's thread, and runs in any other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from malbp.heuristics.evolution.stations import Stations
from malbp.kernels.arrays import Layout
from malbp.problem.plan import Point


class Steps:
    """What work outside the kernels counts as. A step is about the work of placing one task."""

    second = 15e6  # only for the exact solvers, which keep their own clocks
    job = 10_000  # the Python around a search
    plan = 1800  # and around scoring a plan,
    plan_task = 2  # with this much more for each of its tasks
    link = 2  # of a trail, with the paths through it
    dp = 0.5  # the DP's own steps are smaller


@dataclass
class Outcome:
    """What a job found. `then` runs in the engine's thread, where shared state may change."""

    steps: float
    plans: list[tuple[Point, Layout]] = field(default_factory=list)
    then: Callable[[], object] | None = None
    stations: list[Stations] = field(default_factory=list)  # to cross, in place of the plans
    # Plans, each with the rows of a stretch that saves a worker.
    windows: list[tuple[Layout, Layout]] = field(default_factory=list)


class Job(NamedTuple):
    steps: float  # expected
    run: Callable[[], Outcome]
