"""One generation: the annealer mutates a plan, and all the plans that it passes are crossed."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.heuristics.anneal.search import anneal
from malbp.heuristics.anneal.trail import LINKS, Trail
from malbp.heuristics.evolution.paths import Paths
from malbp.heuristics.evolution.stations import Stations
from malbp.hybrid.job import Outcome, Steps
from malbp.hybrid.recipes import Draws
from malbp.hybrid.state import SearchState
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.rng import new_rng
from malbp.kernels.scoring import crews_of


class Tuning:
    # The offspring's weights on spread, to the run's.
    slopes = (1e-3, 0.1, 0.3, 0.6, 1, 1.7, 3, 10, 1e3)
    mending_evenness = 1e-3  # likewise: in a repair it only breaks ties of overrun
    promising = 6.0  # stations handed on, to the square root of a run's steps


@dataclass
class _Offspring:
    layouts: list[tuple[float, Layout]] = field(default_factory=list)  # with their overruns
    stations: list[Stations] = field(default_factory=list)
    steps: float = 0.0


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
    weights = [
        (objective.per_spread * slope, objective.per_deviation, 0.0) for slope in Tuning.slopes
    ]
    offspring = _Offspring()

    def cross(trail: Trail) -> None:
        paths = _cross(trail, weights, offspring)
        if trail.counts[LINKS]:
            most = math.ceil(Tuning.promising * math.sqrt(schedule.steps))
            offspring.stations.append(paths.promising(state.line, most))

    rng, noted = new_rng(int(draws.integers(2**62))), cross if state.parameters.evolution else None
    run = anneal(state.line, start, objective, schedule, known, state.budget.flag, rng, noted)
    children = [plan for _, layout in offspring.layouts for plan in state.scored(layout)]
    steps = run.steps + offspring.steps + Steps.job + len(children) * state.scoring_steps
    return Outcome(steps, children + run.plans, stations=offspring.stations)


def mended(
    state: SearchState,
    line: LineArrays,
    start: Layout,
    objective: Objective,
    schedule: Schedule,
    draws: Draws,
) -> Mended:
    """Anneal the faults out of a layout of the line, or of a part of it."""
    offspring = _Offspring()

    def cross(trail: Trail) -> None:
        _cross(trail, [(objective.per_spread * Tuning.mending_evenness, 0, 1)], offspring)

    # A path knows nothing of moves, so under a limit on them it may be far from valid.
    noted = cross if state.parameters.evolution and not state.limits_moves else None
    rng, known = new_rng(int(draws.integers(2**62))), np.empty((0, 3))
    run = anneal(line, start, objective, schedule, known, state.budget.flag, rng, noted)
    children = [(overrun / line.cycle_time, layout) for overrun, layout in offspring.layouts]
    valid = [layout for _, layout in run.plans] + [child for fault, child in children if not fault]
    misses = [(run.fault, run.final), *children]
    fault, nearest = min(
        misses, key=lambda miss: (crews_of(miss[1]).sum() > objective.workers, miss[0])
    )
    return Mended(valid, nearest, fault, run.steps + offspring.steps + Steps.job)


def _cross(trail: Trail, weights: list[tuple[float, float, float]], offspring: _Offspring) -> Paths:
    paths = Paths(trail, np.array(weights, dtype=float))
    offspring.layouts += paths.layouts()
    offspring.steps += Steps.link * int(trail.counts[LINKS])
    return paths
