"""Tests a move of a few tasks between two stations, or within one, and makes it if it pays."""

import math
from typing import NamedTuple

from malbp.heuristics.anneal.floor import (
    MOST_MOVED,
    Floor,
    Trial,
    adopt_side,
    book,
    busiest,
    conflicts,
    crew_spread,
    is_away,
    score_side,
    time_side,
)
from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.jit import inlined
from malbp.kernels.rng import Rng, below

WORKERS, SPREAD, DEVIATION, LATE, BROKEN, MOVES, RULE_PENALTY, STEPS = range(8)  # in `totals`


class Aim(NamedTuple):
    """What the annealer minimises, besides its penalties. All costs are in units of time."""

    workers: int  # the number aimed for
    most_workers: int
    wage: float  # for each worker above or below that number
    mean_load: float
    per_spread: float  # for the squared distances of loads from the mean
    per_deviation: float
    per_move: float  # for each task away from home


@inlined
def try_move(
    line: LineArrays,
    floor: Floor,
    trial: Trial,
    totals: Floats,
    aim: Aim,
    size: int,
    source: int,
    target: int,
    allowance: float,
    rng: Rng,
) -> bool:
    """Make the move in `trial` if it costs at most `allowance`. Cheap tests come first."""
    sides = 1 if source == target else 2
    old_crew, old_spread = _crews(line, floor, source, target, aim.mean_load)
    broken, moves = _exchange(line, floor, trial, size, False)
    crew, spread = _crews(line, floor, source, target, aim.mean_load)
    workers = totals[WORKERS] + crew - old_crew
    excess, old_excess = totals[MOVES] + moves - line.max_moves, totals[MOVES] - line.max_moves
    cost = aim.per_spread * (spread - old_spread) + aim.per_move * moves
    cost += aim.wage * (abs(workers - aim.workers) - abs(totals[WORKERS] - aim.workers))
    cost += totals[RULE_PENALTY] * (broken + max(excess, 0) - max(old_excess, 0))
    hope = 0.0
    for side in range(sides):
        station = target if side else source
        cost -= _station_cost(floor, aim, station, floor.deviation[station], floor.overrun[station])
        hope += _hoped_cost(line, floor, trial, aim, side, station)
        if not 0 < floor.held[station] <= floor.order.shape[1] - MOST_MOVED:
            hope = math.inf
    totals[STEPS] += 2
    pays = cost + hope <= allowance and workers <= max(aim.most_workers, totals[WORKERS])
    if pays and _keeps_precedence(line, floor, trial, size):
        for side in range(sides):
            station = target if side else source
            totals[STEPS] += floor.held[station] / 2
            if not _reorder(line, floor, trial, size, side, station, rng):
                cost = math.inf
                break
            time_side(line, floor, trial, side, station)
            deviation, overrun = score_side(line, trial, side)
            cost += _station_cost(floor, aim, station, deviation, overrun)
        if cost <= allowance:
            for side in range(sides):
                station = target if side else source
                totals[DEVIATION] -= floor.deviation[station]
                totals[LATE] -= floor.overrun[station] > 0
                adopt_side(line, floor, trial, side, station)
                totals[DEVIATION] += floor.deviation[station]
                totals[LATE] += floor.overrun[station] > 0
            totals[WORKERS] = workers
            totals[SPREAD] += spread - old_spread
            totals[BROKEN] += broken
            totals[MOVES] += moves
            totals[STEPS] += 4
            return True
    _exchange(line, floor, trial, size, True)
    return False


@inlined
def _crews(
    line: LineArrays, floor: Floor, source: int, target: int, mean: float
) -> tuple[int, float]:
    crew, spread = crew_spread(line, floor, source, mean)
    if target == source:
        return crew, spread
    other_crew, other_spread = crew_spread(line, floor, target, mean)
    return crew + other_crew, spread + other_spread


@inlined
def _exchange(
    line: LineArrays, floor: Floor, trial: Trial, size: int, undoing: bool
) -> tuple[int, int]:
    """Swap each task's place with the one in `trial`. Return the change in conflicts and moves."""
    broken, moves = 0, 0
    for entry in range(size):
        task = trial.task[entry]
        if not undoing:
            broken -= conflicts(line, floor, task)
            moves -= is_away(line, floor, task)
        book(line, floor, task, -1)
        floor.held[floor.station[task]] -= 1
        floor.station[task], trial.station[entry] = trial.station[entry], floor.station[task]
        floor.worker[task], trial.worker[entry] = trial.worker[entry], floor.worker[task]
        floor.held[floor.station[task]] += 1
        book(line, floor, task, 1)
        if not undoing:
            broken += conflicts(line, floor, task)
            moves += is_away(line, floor, task)
    return broken, moves


@inlined
def _station_cost(floor: Floor, aim: Aim, station: int, deviation: float, overrun: float) -> float:
    return aim.per_deviation * deviation + floor.penalty[station] * overrun


@inlined
def _hoped_cost(
    line: LineArrays, floor: Floor, trial: Trial, aim: Aim, side: int, station: int
) -> float:
    """Guess a station's cost without timing it: with no waiting, or with as much as before."""
    squares = 0.0
    for product in range(len(line.shares)):
        span = trial.spans[side, product] = busiest(line, floor, station, product)
        delayed = span + floor.delay[station, product]
        squares += line.shares[product] * (delayed - line.cycle_time) ** 2
    deviation, overrun = score_side(line, trial, side)
    return _station_cost(floor, aim, station, min(deviation, math.sqrt(squares)), overrun)


@inlined
def _keeps_precedence(line: LineArrays, floor: Floor, trial: Trial, size: int) -> bool:
    for entry in range(size):
        task = trial.task[entry]
        first, last = station_range(line, floor, task)
        if not first <= floor.station[task] <= last:
            return False
    return True


@inlined
def station_range(line: LineArrays, floor: Floor, task: int) -> tuple[int, int]:
    """Return the first and last station that precedence allows a task, if no other moves."""
    first, last = 0, len(floor.held) - 1
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        first = max(first, floor.station[line.preds[arc]])
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        last = min(last, floor.station[line.succs[arc]])
    return first, last


@inlined
def _reorder(
    line: LineArrays, floor: Floor, trial: Trial, size: int, side: int, station: int, rng: Rng
) -> bool:
    """Give a side the station's order, with each moved task at a random place that it may have."""
    before = floor.held[station]
    for entry in range(size):
        before += (trial.station[entry] == station) - (floor.station[trial.task[entry]] == station)
    length = 0
    for place in range(before):
        task, stays = floor.order[station, place], True
        for entry in range(size):
            stays &= trial.task[entry] != task
        trial.order[side, length] = task
        length += stays
    for entry in range(size):
        task = trial.task[entry]
        if floor.station[task] == station:
            first, last = _place_range(line, floor, trial, side, length, task)
            if first > last:
                return False
            chosen = first + below(rng, last - first + 1)
            for place in range(length, chosen, -1):
                trial.order[side, place] = trial.order[side, place - 1]
            trial.order[side, chosen] = task
            length += 1
    return True


@inlined
def _place_range(
    line: LineArrays, floor: Floor, trial: Trial, side: int, length: int, task: int
) -> tuple[int, int]:
    first, last = 0, length
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        if floor.station[line.preds[arc]] == floor.station[task]:
            for place in range(first, length):
                if trial.order[side, place] == line.preds[arc]:
                    first = place + 1
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        if floor.station[line.succs[arc]] == floor.station[task]:
            for place in range(last):
                if trial.order[side, place] == line.succs[arc]:
                    last = place
    return first, last
