"""The repair's inner loop. It minimises the moves plus each station's fault times its weight.

A fault grows dearer for as long as it lasts, until some move is worth making. Once the plan moves
as many tasks as the best valid one, all faults grow cheaper, until some task goes home.
"""

import math

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.repair.changes import add_side, draw_shift, draw_station, put
from malbp.heuristics.repair.scheduling import least_fault, schedule
from malbp.heuristics.repair.state import (
    FAULTY,
    MOVED,
    MOVES,
    PRESENT,
    SHIFTED,
    SIDES,
    STEPS,
    TODAY,
    Effort,
    Patched,
    Trial,
)
from malbp.heuristics.repair.tuning import TUNING
from malbp.kernels.arrays import NOWHERE, STATION, TASK, WORKER, Layout, LineArrays
from malbp.kernels.jit import inlined, kernel, wide
from malbp.kernels.rng import Rng, below, uniform
from malbp.kernels.station_rules import is_moved


@kernel
def run_repair(
    line: LineArrays,
    plan: Patched,
    trial: Trial,
    effort: Effort,
    best: Layout,
    last: Layout,
    stop: NDArray[np.uint8],
    rng: Rng,
) -> int:
    """Write the valid plan with the fewest moves, and return them; `to_beat` if there is none."""
    for station in range(len(plan.crew)):
        trial.station[0] = station
        trial.fault[0] = schedule(line, plan, trial, effort, wide(0), wide(PRESENT), rng)
        _adopt(line, plan, trial, 0)
    _take_stock(line, plan, trial)
    to_beat, tries = effort.to_beat, 0
    while True:
        if trial.count[FAULTY] == 0 and trial.count[MOVES] < to_beat:
            to_beat = trial.count[MOVES]
            _write(line, plan, best)
        if to_beat <= effort.enough or trial.count[STEPS] >= effort.steps or stop[0]:
            break
        tries += 1
        if tries >= effort.patience * max(trial.count[FAULTY], 1):
            tries = 0
            _reweigh(plan, trial.count[MOVES] >= to_beat)
        _try_change(line, plan, trial, effort, rng)
    _write(line, plan, last)
    return to_beat


@inlined
def _try_change(line: LineArrays, plan: Patched, trial: Trial, effort: Effort, rng: Rng) -> None:
    trial.count[SHIFTED] = trial.count[SIDES] = 0
    trial.count[STEPS] += TUNING.draw_steps
    at, giver, kind = draw_station(plan, trial, rng), NOWHERE, uniform(rng)
    size, loosened = plan.size[PRESENT, at], False
    if kind < TUNING.reschedule:
        possible = loosened = size > 1 and plan.crew[at] > 1 and plan.fault[at] > 0
        for _ in range(1 + below(rng, TUNING.most_loosened) if possible else 0):
            trial.loose[plan.order[PRESENT, at, below(rng, size)]] = True
        add_side(trial, at)
    elif kind < TUNING.reschedule + TUNING.restaff:
        other = below(rng, len(plan.crew))
        possible = other != at and plan.crew[other] > 1 and plan.crew[at] < line.crew_limits[at]
        if possible:
            giver = other
            plan.crew[giver] -= 1
            plan.crew[at] += 1
            add_side(trial, giver)
            add_side(trial, at)
    else:
        possible = draw_shift(line, plan, trial, at, rng)
    pays = possible and _pays(line, plan, trial, effort, rng)
    for position in range(size if loosened else 0):
        trial.loose[plan.order[PRESENT, at, position]] = False
    if pays:
        for side in range(trial.count[SIDES]):
            _adopt(line, plan, trial, side)
        _take_stock(line, plan, trial)
        return
    for entry in range(trial.count[SHIFTED] - 1, -1, -1):
        put(line, plan, trial.task[entry], trial.origin[entry])
    if giver != NOWHERE:
        plan.crew[giver] += 1
        plan.crew[at] -= 1


@inlined
def _pays(line: LineArrays, plan: Patched, trial: Trial, effort: Effort, rng: Rng) -> bool:
    """Whether the trial lowers the cost, or raises it by no more than chance allows."""
    cost = effort.heat * math.log(1 - uniform(rng))
    for entry in range(trial.count[SHIFTED]):
        task, again = trial.task[entry], False
        for earlier in range(entry):
            again |= trial.task[earlier] == task
        if not again:
            cost += is_moved(line, task, plan.station[task])
            cost -= is_moved(line, task, trial.origin[entry])
    for side in range(trial.count[SIDES]):
        at = trial.station[side]
        trial.fault[side] = least_fault(line, plan, trial, effort, at)
        cost += plan.weight[at] * (trial.fault[side] - plan.fault[at])
    for side in range(trial.count[SIDES]):
        if cost > 0:
            break
        base = wide(TODAY if uniform(rng) < TUNING.from_today else PRESENT)
        fault = schedule(line, plan, trial, effort, side, base, rng)
        cost += plan.weight[trial.station[side]] * (fault - trial.fault[side])
        trial.fault[side] = fault
    return cost <= 0


@inlined
def _adopt(line: LineArrays, plan: Patched, trial: Trial, side: int) -> None:
    """Make a side the station's own. Its work is added up again, so rounding cannot build up."""
    at = trial.station[side]
    plan.size[PRESENT, at], plan.fault[at] = trial.size[side], trial.fault[side]
    for product in range(len(line.shares)):
        plan.work[at, product] = 0.0
    for position in range(trial.size[side]):
        task = plan.order[PRESENT, at, position] = trial.order[side, position]
        for seat in range(task * plan.width, task * plan.width + line.team[task]):
            plan.worker[PRESENT, seat] = trial.worker[seat]
        for product in range(len(line.shares)):
            plan.work[at, product] += line.times[task, product] * line.team[task]


@inlined
def _take_stock(line: LineArrays, plan: Patched, trial: Trial) -> None:
    """List the faulty stations, and the tasks that can shift without adding a move."""
    faulty = moved = moves = 0
    for station in range(len(plan.crew)):
        plan.faulty[faulty] = station
        faulty += plan.fault[station] > 0
    for task in range(len(plan.station)):
        plan.moved[moved] = task
        moved += line.home[task] != plan.station[task]
        moves += is_moved(line, task, plan.station[task])
    trial.count[FAULTY], trial.count[MOVED], trial.count[MOVES] = faulty, moved, moves
    trial.count[STEPS] += len(plan.station) // 16


@inlined
def _reweigh(plan: Patched, too_many_moves: bool) -> None:
    for station in range(len(plan.crew)):
        factor = TUNING.rise if plan.fault[station] > 0 else TUNING.fading
        weight = plan.weight[station] * (TUNING.fall if too_many_moves else factor)
        plan.weight[station] = min(max(weight, TUNING.lightest), TUNING.heaviest)


@inlined
def _write(line: LineArrays, plan: Patched, rows: Layout) -> None:
    row = 0
    for station in range(len(plan.crew)):
        for position in range(plan.size[PRESENT, station]):
            task = plan.order[PRESENT, station, position]
            for seat in range(task * plan.width, task * plan.width + line.team[task]):
                rows[row, TASK], rows[row, STATION] = task, station
                rows[row, WORKER] = plan.worker[PRESENT, seat]
                row += 1
