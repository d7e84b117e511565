"""The unit of work. A job is drawn up in the engine's thread, and runs in any other."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from malbp.kernels.arrays import Layout
from malbp.problem.plan import Point

# A step is about the work of placing one task. Only the exact solvers, which keep their own
# clocks, need a rate.
STEPS_PER_SECOND = 15e6
JOB_OVERHEAD = 10_000  # steps: the Python around a call of a kernel


@dataclass
class Outcome:
    """What a job found. `then` runs in the engine's thread, where shared state may change."""

    steps: float
    plans: list[tuple[Point, Layout]] = field(default_factory=list)
    then: Callable[[], object] | None = None


class Job(NamedTuple):
    steps: float  # expected
    run: Callable[[], Outcome]
