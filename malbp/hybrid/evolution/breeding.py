"""One generation: the annealer mutates a plan, and all the plans that it passes are crossed."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.anneal.search import Annealed, anneal
from malbp.heuristics.anneal.trail import LINKS, Trail
from malbp.heuristics.evolution.paths import Paths
from malbp.hybrid.job import Outcome
from malbp.hybrid.state import SearchState
from malbp.hybrid.tuning import Draws, Tuning
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.rng import new_rng
from malbp.kernels.scoring import workers_of


class Mended(NamedTuple):
    layouts: list[Layout]  # valid ones
    nearest: Layout  # to being valid, with the workers aimed for if any had them
    fault: float  # how near, in cycles
    steps: float


def improved(
    state: SearchState,
    start: Layout,
    objective: Objective,
    schedule: Schedule,
    known: Floats,
    draws: Draws,
) -> Outcome:
    """Return plans for these weights and others, and the most promising stations met."""
    tuning, least = Tuning.Crossover, Tuning.Selection.least_weight
    factors = [least, *map(tuning.weights.at, np.linspace(0, 1, tuning.offspring)), 1 / least]
    weights = [(objective.per_spread * factor, objective.per_deviation, 0.0) for factor in factors]
    most = math.ceil(tuning.promising * math.sqrt(schedule.steps))
    layouts: list[Layout] = []
    stations = []

    def take(paths: Paths) -> None:
        layouts.extend(layout for _, layout in paths.layouts())
        stations.append(paths.promising(state.line, most))

    run = _bred(state, state.line, start, objective, schedule, known, weights, take, draws)
    children = state.scored(layouts)
    steps = run.steps + len(children) * state.scoring_steps
    return Outcome(steps, children + run.plans, stations=stations)


def mended(
    state: SearchState,
    line: LineArrays,
    start: Layout,
    objective: Objective,
    schedule: Schedule,
    draws: Draws,
) -> Mended:
    """Anneal the faults out of a layout."""
    # A path knows nothing of moves, so under a limit on them it may be far from valid.
    least_overrun = (objective.per_spread * Tuning.Selection.least_weight, 0.0, 1.0)
    weights = [] if state.limits_moves else [least_overrun]
    children: list[tuple[float, Layout]] = []

    def take(paths: Paths) -> None:
        children.extend((overrun / line.cycle_time, rows) for overrun, rows in paths.layouts())

    run = _bred(state, line, start, objective, schedule, np.empty((0, 3)), weights, take, draws)
    valid = [layout for _, layout in run.plans] + [child for fault, child in children if not fault]
    fault, nearest = min(
        [(run.fault, run.final), *children],
        key=lambda miss: (workers_of(line, miss[1]) > objective.workers, miss[0]),
    )
    return Mended(valid, nearest, fault, run.steps)


def _bred(
    state: SearchState,
    line: LineArrays,
    start: Layout,
    objective: Objective,
    schedule: Schedule,
    known: Floats,
    weights: list[tuple[float, float, float]],
    take: Callable[[Paths], None],
    draws: Draws,
) -> Annealed:
    """Anneal, and hand on the best paths for these weights on spread, deviation and overrun."""
    links = []

    def cross(trail: Trail) -> None:
        if trail.counts[LINKS]:
            take(Paths(trail, np.array(weights, dtype=float)))
            links.append(int(trail.counts[LINKS]))

    noted = cross if weights and state.parameters.evolution else None
    rng = new_rng(int(draws.integers(2**62)))
    run = anneal(line, start, objective, schedule, known, state.budget.flag, rng, noted)
    return run._replace(steps=run.steps + Tuning.Steps.link * sum(links) + Tuning.Steps.job)
