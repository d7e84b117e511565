"""One run of the annealer."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.archive import new_archive, new_plans
from malbp.heuristics.anneal.bundles import new_bundles
from malbp.heuristics.anneal.chain import run_chain
from malbp.heuristics.anneal.moves import BROKEN, MOVES, STEPS, Objective, Schedule
from malbp.heuristics.anneal.solution import new_solution
from malbp.heuristics.anneal.trail import Trail, new_trail
from malbp.kernels.arrays import Floats, Layout, LineArrays, as_declared
from malbp.kernels.rng import Rng, new_rng
from malbp.problem.plan import Point
from malbp.search.problem import trivial_problem

LASTING_FAULT = 1.0  # in cycles: a rule that is still broken after a run is seldom mended later


class Annealed(NamedTuple):
    plans: list[tuple[Point, Layout]]  # valid, and not covered by the points known before
    final: Layout  # where the run ended, valid or not
    fault: float  # how far that is from valid, in cycles: 0 if it is
    steps: float


def anneal(
    line: LineArrays,
    start: Layout,
    objective: Objective,
    schedule: Schedule,
    known: Floats,
    stop: np.ndarray,
    rng: Rng,
    noted: Callable[[Trail], None] | None = None,
) -> Annealed:
    """Anneal from a layout that keeps precedence and crew limits, and leaves no station empty.

    `noted` is given the run's trail, in one piece or several. Only a repair's has overruns.
    """
    plan, trial = new_solution(line, start)
    objective, schedule = as_declared(objective), as_declared(schedule)
    archive, totals, final = new_archive(line, known), np.zeros(STEPS + 1), np.empty_like(start)
    bundles, ended = new_bundles(line), False
    most_overrun = math.inf if schedule.until_valid else 0.0
    while not ended:
        trail = new_trail(line, schedule.steps if noted else 0, objective.mean_load, most_overrun)
        plan.changed[:] = True
        ended = run_chain(
            line,
            plan,
            trial,
            bundles,
            totals,
            objective,
            schedule,
            archive,
            trail,
            final,
            stop,
            rng,
        )
        if noted:
            noted(trail)
    faults = totals[BROKEN] + max(totals[MOVES] - line.max_moves, 0)
    fault = plan.overrun.sum() / line.cycle_time + faults * LASTING_FAULT
    return Annealed(new_plans(archive), final, float(fault), float(totals[STEPS]))


def warm_up() -> None:
    line, layout = trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32)
    still, stop = Schedule(0, 1, 1, 0, 1, 1, False), np.zeros(1, dtype=np.uint8)
    anneal(line, layout, Objective(1, 1, 1), still, np.empty((0, 3)), stop, new_rng(0))
