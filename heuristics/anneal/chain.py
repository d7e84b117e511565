"""The annealer's inner loop: cools, archives valid plans, and adapts the penalties."""

import math

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.anneal.archive import Archive, is_covered, keep
from malbp.heuristics.anneal.bundles import Bundles
from malbp.heuristics.anneal.moves import (
    BROKEN,
    DEVIATION,
    LATE,
    MOVES,
    RULE_PENALTY,
    SPREAD,
    STEPS,
    WORKERS,
    Objective,
    Schedule,
)
from malbp.heuristics.anneal.neighbours import draw_move
from malbp.heuristics.anneal.solution import (
    Solution,
    Trial,
    adopt_side,
    count_faults,
    crew_spread,
    time_side,
    write_layout,
)
from malbp.heuristics.anneal.trail import Trail, has_room, note
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined, kernel
from malbp.kernels.rng import Rng
from malbp.kernels.station_rules import conflicts, is_moved

_STD_ROUNDING, _ROUNDING = 1e-6, 1e-8  # in cycles: running totals must not pass for progress


@kernel
def run_chain(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    bundles: Bundles,
    totals: Floats,
    objective: Objective,
    schedule: Schedule,
    archive: Archive,
    trail: Trail,
    final: Layout,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> bool:
    """Anneal the plan, archiving the valid plans on the way, and write where it ends.

    Return False if the trail is full before that: the run can then go on with another.
    """
    if totals[STEPS] == 0:
        _start(line, plan, trial, totals, objective, schedule)
    period = 0.0
    for station in range(schedule.first, schedule.end):
        period += TUNING.review_steps * plan.size[station]
    period = min(period, schedule.steps / TUNING.fewest_reviews)
    temperature, review, moved = schedule.hot, totals[STEPS], True
    while totals[STEPS] < schedule.steps:
        if moved and totals[BROKEN] == 0 and len(trail.links):
            if not has_room(plan, trail):
                return False
            note(line, plan, trail)
        if moved and totals[LATE] + totals[BROKEN] == 0 and totals[MOVES] <= line.max_moves:
            _consider(line, plan, totals, objective, archive)
            if schedule.until_valid and totals[WORKERS] <= objective.workers:
                break
        if totals[STEPS] >= review:
            if stop[0]:
                break
            review += period
            progress = totals[STEPS] / schedule.steps
            temperature = schedule.hot * (schedule.cold / schedule.hot) ** progress
            _adapt_penalties(line, plan, totals, schedule, progress)
        moved = draw_move(line, plan, trial, bundles, totals, objective, schedule, temperature, rng)
    write_layout(line, plan, final)
    return True


@inlined
def _start(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    totals: Floats,
    objective: Objective,
    schedule: Schedule,
) -> None:
    for station in range(len(plan.size)):
        for position in range(plan.size[station]):
            trial.order[0, position] = plan.order[station, position]
        time_side(line, plan, trial, 0, station)
        adopt_side(line, plan, trial, 0, station)
        crew, spread = crew_spread(line, plan, station, objective.mean_load)
        plan.penalty[station] = TUNING.first_penalty * schedule.penalty
        totals[WORKERS] += crew
        totals[SPREAD] += spread
        totals[DEVIATION] += plan.deviation[station]
        totals[LATE] += plan.overrun[station] > 0
    for task in range(len(line.loads)):
        alone = line.has_rules and not line.allowed[task, plan.station[task]]
        totals[BROKEN] += (
            conflicts(line, plan.station, plan.next_in_group, task) + alone
        ) / 2  # pairs are met twice
        totals[BROKEN] += count_faults(line, plan, task, 1)
        totals[MOVES] += is_moved(line, task, plan.station[task])
    totals[RULE_PENALTY] = schedule.penalty * line.cycle_time * TUNING.rule_fault


@inlined
def _consider(
    line: LineArrays, plan: Solution, totals: Floats, objective: Objective, archive: Archive
) -> None:
    workers = totals[WORKERS]
    mean = objective.mean_load * objective.workers / workers
    variance = totals[SPREAD] / workers - (mean - objective.mean_load) ** 2
    load_std = math.sqrt(max(variance, 0.0) + (_STD_ROUNDING * line.cycle_time) ** 2)
    if not is_covered(archive, workers, load_std, totals[DEVIATION] + _ROUNDING * line.cycle_time):
        keep(line, plan, archive, int(workers), mean)
        totals[STEPS] += len(line.loads) * TUNING.keeping_steps


@inlined
def _adapt_penalties(
    line: LineArrays, plan: Solution, totals: Floats, schedule: Schedule, progress: float
) -> None:
    """Make a fault dearer the longer it lasts. Late in a run, faults must go for good."""
    closing = progress > TUNING.closing and not schedule.until_valid
    rise, fall = (TUNING.closing_rise, 1.0) if closing else (TUNING.rise, TUNING.fall)
    least = schedule.penalty
    if closing:
        least *= TUNING.last_penalty ** ((progress - TUNING.closing) / (1 - TUNING.closing))
    for station in range(len(plan.size)):
        penalty = plan.penalty[station] * (rise if plan.overrun[station] > 0 else fall)
        plan.penalty[station] = min(max(penalty, least), TUNING.dearest * schedule.penalty)
    faulty = totals[BROKEN] > 0 or totals[MOVES] > line.max_moves
    unit = schedule.penalty * line.cycle_time
    penalty = totals[RULE_PENALTY] * (rise * rise if faulty else fall)
    totals[RULE_PENALTY] = min(max(penalty, TUNING.cheapest_rule * unit), TUNING.dearest * unit)
