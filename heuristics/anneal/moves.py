"""Tests a move of a few tasks between two stations, or within one, and makes it if it pays."""

import math
from typing import NamedTuple

import numpy as np

from malbp.heuristics.anneal.solution import (
    Solution,
    Trial,
    add_to_workers,
    adopt_side,
    count_faults,
    crew_spread,
    time_side,
)
from malbp.heuristics.anneal.tuning import TUNING
from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.compiler.jit import helper, inlined
from malbp.kernels.rng import Rng, below, uniform
from malbp.kernels.station import team_size
from malbp.kernels.station_rules import conflicts, is_moved
from malbp.kernels.verdict import class_steps

WORKERS, SPREAD, DEVIATION, LATE, BROKEN, MOVES, RULE_PENALTY, STEPS = range(8)  # in `totals`


class Objective(NamedTuple):
    """What the annealer minimises, besides its penalties. All costs are in units of time."""

    workers: int  # the number aimed for
    most_workers: int
    mean_load: float
    per_worker: float = 0.0  # above or below that number
    per_spread: float = 0.0  # for the squared distances of loads from the mean
    per_deviation: float = 0.0


class Schedule(NamedTuple):
    """How one run goes."""

    steps: float
    hot: float  # the temperature at the start, in units of cost
    cold: float  # and at the end
    first: int  # tasks move among the stations from this one
    end: int  # to the one before this
    penalty: float  # the least cost of a unit of overrun
    until_valid: bool  # stop at the first valid plan with the workers aimed for
    waiting: float = 0.0  # the share of moves that count on new waiting to fill a station


@helper
def try_move(
    line: LineArrays,
    plan: Solution,
    trial: Trial,
    totals: Floats,
    objective: Objective,
    moved: int,
    source: int,
    target: int,
    estimate: float,
    allowance: float,
    rng: Rng,
) -> bool:
    """Make the move in `trial` if it costs at most `allowance`. Cheap tests come first.

    `estimate` is what the stations would then cost, at a low guess.
    """
    sides = 1 if source == target else 2
    old_crew, old_spread = _crews(line, plan, source, target, objective.mean_load)
    broken, moves = _exchange(line, plan, trial, moved, False)
    crew, spread = _crews(line, plan, source, target, objective.mean_load)
    workers = totals[WORKERS] + crew - old_crew
    excess, old_excess = totals[MOVES] + moves - line.max_moves, totals[MOVES] - line.max_moves
    cost = objective.per_spread * (spread - old_spread)
    cost += objective.per_worker * (
        abs(workers - objective.workers) - abs(totals[WORKERS] - objective.workers)
    )
    cost += totals[RULE_PENALTY] * (broken + max(excess, 0) - max(old_excess, 0))
    for side in range(sides):
        station = target if side else source
        cost -= station_cost(
            plan, objective, station, plan.deviation[station], plan.overrun[station]
        )
        if not 0 < plan.size[station] <= plan.order.shape[1] - TUNING.most_moved:
            estimate = math.inf
    totals[STEPS] += TUNING.trial_steps
    pays = cost + estimate <= allowance and workers <= max(objective.most_workers, totals[WORKERS])
    if pays and _keeps_precedence(line, plan, trial, moved):
        for side in range(sides):
            station = target if side else source
            totals[STEPS] += plan.size[station] * TUNING.timing_steps
            if not _reorder(line, plan, trial, moved, side, station, rng):
                cost = math.inf
                break
            time_side(line, plan, trial, side, station)
            totals[STEPS] += class_steps(line, trial.model)
            deviation, overrun = trial.deviation[side], trial.overrun[side]
            cost += station_cost(plan, objective, station, deviation, overrun)
            if line.is_averaged and cost > allowance:  # the guess knew only the mean order
                break
        if cost <= allowance:
            for side in range(sides):
                station = target if side else source
                totals[DEVIATION] -= plan.deviation[station]
                totals[LATE] -= plan.overrun[station] > 0
                adopt_side(line, plan, trial, side, station)
                totals[DEVIATION] += plan.deviation[station]
                totals[LATE] += plan.overrun[station] > 0
            totals[WORKERS] = workers
            totals[SPREAD] += spread - old_spread
            totals[BROKEN] += broken
            totals[MOVES] += moves
            totals[STEPS] += TUNING.adopting_steps
            return True
    _exchange(line, plan, trial, moved, True)
    return False


@inlined
def _crews(
    line: LineArrays, plan: Solution, source: int, target: int, mean: float
) -> tuple[int, float]:
    crew, spread = crew_spread(line, plan, source, mean)
    if target == source:
        return crew, spread
    other_crew, other_spread = crew_spread(line, plan, target, mean)
    return crew + other_crew, spread + other_spread


@inlined
def _exchange(
    line: LineArrays, plan: Solution, trial: Trial, moved: int, undoing: bool
) -> tuple[int, int]:
    """Swap each task's place with the one in `trial`. Return the change in conflicts and moves."""
    broken, moves = 0, 0
    for entry in range(moved):
        task = trial.task[entry]
        if not undoing:
            broken -= conflicts(line, plan.station, plan.next_in_group, task)
            moves -= is_moved(line, task, plan.station[task])
        broken += count_faults(line, plan, task, -1)
        add_to_workers(line, plan, task, -1)
        plan.size[plan.station[task]] -= 1
        plan.station[task], trial.station[entry] = trial.station[entry], plan.station[task]
        for seat in range(team_size(line, task)):
            own, tried = np.uint64(task * plan.width + seat), np.uint64(entry * plan.width + seat)
            plan.worker[own], trial.worker[tried] = trial.worker[tried], plan.worker[own]
        plan.size[plan.station[task]] += 1
        add_to_workers(line, plan, task, 1)
        broken += count_faults(line, plan, task, 1)
        if not undoing:
            broken += conflicts(line, plan.station, plan.next_in_group, task)
            moves += is_moved(line, task, plan.station[task])
    return broken, moves


@inlined
def station_cost(
    plan: Solution, objective: Objective, station: int, deviation: float, overrun: float
) -> float:
    return objective.per_deviation * deviation + plan.penalty[station] * overrun


@inlined
def _keeps_precedence(line: LineArrays, plan: Solution, trial: Trial, moved: int) -> bool:
    for entry in range(moved):
        task = trial.task[entry]
        first, last = station_range(line, plan, task)
        if not first <= plan.station[task] <= last:
            return False
    return True


@inlined
def station_range(line: LineArrays, plan: Solution, task: int) -> tuple[int, int]:
    """Return the first and last station that precedence allows a task, if no other moves."""
    first, last = 0, len(plan.size) - 1
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        first = max(first, plan.station[line.preds[arc]])
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        last = min(last, plan.station[line.succs[arc]])
    return first, last


@inlined
def _reorder(
    line: LineArrays, plan: Solution, trial: Trial, moved: int, side: int, station: int, rng: Rng
) -> bool:
    """Give a side the station's order, with each moved task at any position that it may have."""
    before = plan.size[station]
    for entry in range(moved):
        before += (trial.station[entry] == station) - (plan.station[trial.task[entry]] == station)
    length = 0
    for position in range(before):
        task, stays = plan.order[station, position], True
        for entry in range(moved):
            stays &= trial.task[entry] != task
        trial.order[side, length] = task
        length += stays
    for entry in range(moved):
        task = trial.task[entry]
        if plan.station[task] == station:
            first, last = _position_range(line, plan, trial, side, length, task)
            if first > last:
                return False
            chosen = first + below(rng, last - first + 1)
            if (first == 0) != (last == length) and uniform(rng) < TUNING.at_free_end:
                chosen = 0 if first == 0 else length
            for position in range(length, chosen, -1):
                trial.order[side, position] = trial.order[side, position - 1]
            trial.order[side, chosen] = task
            length += 1
    return True


@inlined
def _position_range(
    line: LineArrays, plan: Solution, trial: Trial, side: int, length: int, task: int
) -> tuple[int, int]:
    first, last = 0, length
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        if plan.station[line.preds[arc]] == plan.station[task]:
            for position in range(first, length):
                if trial.order[side, position] == line.preds[arc]:
                    first = position + 1
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        if plan.station[line.succs[arc]] == plan.station[task]:
            for position in range(last):
                if trial.order[side, position] == line.succs[arc]:
                    last = position
    return first, last
