"""One run of the annealer."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.archive import new_archive, new_plans
from malbp.heuristics.anneal.chain import run_chain
from malbp.heuristics.anneal.moves import BROKEN, MOVES, STEPS, Objective, Schedule
from malbp.heuristics.anneal.solution import new_solution
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, Layout, LineArrays, as_declared
from malbp.kernels.rng import Rng, new_rng
from malbp.problem.plan import Point
from malbp.search.problem import trivial_problem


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
) -> Annealed:
    """Anneal from a layout that keeps precedence and crew limits, and leaves no station empty."""
    plan, trial = new_solution(line, start)
    objective, schedule = as_declared(objective), as_declared(schedule)
    archive, totals, final = new_archive(line, known), np.zeros(STEPS + 1), np.empty_like(start)
    run_chain(line, plan, trial, totals, objective, schedule, archive, final, stop, rng)
    faults = totals[BROKEN] + max(totals[MOVES] - line.max_moves, 0)
    fault = plan.overrun.sum() / line.cycle_time + faults * TUNING.rule_fault
    return Annealed(new_plans(archive), final, float(fault), float(totals[STEPS]))


def warm_up() -> None:
    line, layout = trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32)
    still, stop = Schedule(0, 1, 1, 0, 1, 1, False), np.zeros(1, dtype=np.uint8)
    anneal(line, layout, Objective(1, 1, 1), still, np.empty((0, 3)), stop, new_rng(0))
