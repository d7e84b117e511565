"""One run of the annealer."""

from typing import NamedTuple, TypeVar

import numpy as np

from malbp.heuristics.anneal.archive import new_archive, new_plans
from malbp.heuristics.anneal.chain import Schedule, run_chain
from malbp.heuristics.anneal.floor import new_floor
from malbp.heuristics.anneal.moves import BROKEN, MOVES, STEPS, Aim
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.rng import Rng
from malbp.problem.plan import Point
from malbp.search.problem import trivial_problem

Settings = TypeVar("Settings", Aim, Schedule)


class Annealed(NamedTuple):
    plans: list[tuple[Point, Layout]]  # valid, and not covered by the points known before
    final: Layout  # where the run ended, valid or not
    fault: float  # how far that is from valid, in cycles: 0 if it is
    steps: float


def anneal(
    line: LineArrays,
    start: Layout,
    aim: Aim,
    schedule: Schedule,
    known: Floats,
    stop: np.ndarray,
    rng: Rng,
) -> Annealed:
    """Anneal from a layout that keeps precedence and crew limits, and leaves no station empty."""
    floor, trial = new_floor(line, start)
    aim, schedule = _as_declared(aim), _as_declared(schedule)
    archive, totals, final = new_archive(line, known), np.zeros(STEPS + 1), np.empty_like(start)
    run_chain(line, floor, trial, totals, aim, schedule, archive, final, stop, rng)
    faults = totals[BROKEN] + max(totals[MOVES] - line.max_moves, 0)
    fault = floor.overrun.sum() / line.cycle_time + faults / 4
    return Annealed(new_plans(archive), final, float(fault), float(totals[STEPS]))


def station_scores(line: LineArrays, layout: Layout, mean: float) -> tuple[Floats, Floats, Floats]:
    """Return each station's workers, their loads' squared distances from `mean`, and deviation."""
    floor, trial = new_floor(line, layout)
    aim, still = Aim(1, 1, 0.0, 0.0, 0.0, 0.0, 0.0), Schedule(0.0, 1.0, 1.0, 0, 1, 1.0, False)
    archive, totals = new_archive(line, np.empty((0, 3))), np.zeros(STEPS + 1)
    stop, rng = np.zeros(1, dtype=np.uint8), np.zeros(1, dtype=np.uint64)
    run_chain(line, floor, trial, totals, aim, still, archive, layout.copy(), stop, rng)
    staffed = floor.jobs > 0
    return staffed.sum(axis=1), ((floor.loads - mean) ** 2 * staffed).sum(axis=1), floor.deviation


def warm_up() -> None:
    station_scores(trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32), 0.0)


def _as_declared(settings: Settings) -> Settings:
    """Give each field its declared type: any other would have Numba compile the kernel again."""
    kinds = type(settings).__annotations__.values()
    return type(settings)(*(kind(value) for kind, value in zip(kinds, settings, strict=True)))
