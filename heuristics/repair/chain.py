"""The repair's inner loop. It minimises the changes plus each station's fault times its weight.

Changes are moves, and places lost to another station or to a colleague. A fault grows dearer for as
long as it lasts, until some change is worth making. Once the plan changes as much as the best valid
one, all faults grow cheaper, until some task goes back.
"""

import math

import numpy as np
from numpy.typing import NDArray

from malbp.heuristics.repair.changes import add_side, draw_change, undo_change
from malbp.heuristics.repair.scheduling import least_fault, schedule
from malbp.heuristics.repair.state import (
    COUNT,
    FAULTY,
    MOVED,
    NEVER,
    PRESENT,
    SHIFTED,
    SIDES,
    STEPS,
    TODAY,
    Effort,
    Patched,
    Trial,
    count_of,
    strays_of,
)
from malbp.heuristics.repair.tuning import TUNING
from malbp.kernels.arrays import NOWHERE, STATION, TASK, WORKER, Layout, LineArrays
from malbp.kernels.compiler.jit import inlined, kernel, wide
from malbp.kernels.rng import Rng, uniform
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
    """Write the valid plan with the lowest count, and return that; `to_beat` if there is none."""
    to_beat, tries, unscheduled = effort.to_beat, 0, len(plan.crew)
    while unscheduled or (
        to_beat > effort.enough and trial.counts[STEPS] < effort.steps and not stop[0]
    ):
        trial.counts[SHIFTED] = trial.counts[SIDES] = 0
        forced, possible, giver = unscheduled > 0, True, NOWHERE
        if forced:  # a loop of its own for these would compile `schedule` twice
            unscheduled -= 1
            add_side(trial, unscheduled)
        else:
            possible, giver = draw_change(line, plan, trial, effort, rng)
        cost = _cost_at_least(line, plan, trial, effort, rng) if possible else math.inf
        for side in range(trial.counts[SIDES]):
            if cost > 0 and not forced:
                break
            base = wide(TODAY if uniform(rng) < TUNING.from_today and not forced else PRESENT)
            fault = schedule(line, plan, trial, effort, side, base, rng)
            cost += plan.weight[trial.station[side]] * (fault - trial.fault[side])
            trial.fault[side] = fault
            cost += trial.strays[side]
        if cost <= 0 or forced:
            for side in range(trial.counts[SIDES]):
                _adopt(line, plan, trial, side)
            if not unscheduled:
                _take_stock(line, plan, trial, effort)
                if trial.counts[FAULTY] == 0 and trial.counts[COUNT] < to_beat:
                    to_beat = trial.counts[COUNT]
                    _write(line, plan, best)
        else:
            undo_change(line, plan, trial, giver)
        tries += not forced
        if tries >= effort.patience * max(trial.counts[FAULTY], 1) and not forced:
            tries = 0
            _reweigh(plan, effort, trial.counts[COUNT] >= to_beat)
    _write(line, plan, last)
    return to_beat


@inlined
def _cost_at_least(
    line: LineArrays, plan: Patched, trial: Trial, effort: Effort, rng: Rng
) -> float:
    """Return what the trial costs before its sides are scheduled, less what chance forgives."""
    cost = effort.heat * math.log(1 - uniform(rng))
    for entry in range(trial.counts[SHIFTED]):
        task, again = trial.task[entry], False
        for earlier in range(entry):
            again |= trial.task[earlier] == task
        if not again:
            cost += _cost_of_move(line, plan, effort, task, plan.station[task])
            cost -= _cost_of_move(line, plan, effort, task, trial.origin[entry])
    for side in range(trial.counts[SIDES]):
        at = trial.station[side]
        trial.fault[side] = least_fault(line, plan, trial, effort, at)
        cost += plan.weight[at] * (trial.fault[side] - plan.fault[at]) - plan.strays[at]
    return cost


@inlined
def _cost_of_move(line: LineArrays, plan: Patched, effort: Effort, task: int, at: int) -> float:
    cost = plan.places[task] + effort.move + effort.distance * abs(at - line.home[task])
    return cost * is_moved(line, task, at)


@inlined
def _adopt(line: LineArrays, plan: Patched, trial: Trial, side: int) -> None:
    """Make a side the station's own. Its work is added up again, so rounding cannot build up."""
    at = trial.station[side]
    plan.size[PRESENT, at], plan.fault[at] = trial.size[side], trial.fault[side]
    plan.strays[at] = trial.strays[side]
    for product in range(len(line.shares)):
        plan.work[at, product] = 0.0
    for position in range(trial.size[side]):
        task = plan.order[PRESENT, at, position] = trial.order[side, position]
        for seat in range(task * plan.width, task * plan.width + line.seat_count[task]):
            plan.worker[PRESENT, seat] = trial.worker[seat]
        for product in range(len(line.shares)):
            plan.work[at, product] += line.times[task, product] * line.team[task]


@inlined
def _take_stock(line: LineArrays, plan: Patched, trial: Trial, effort: Effort) -> None:
    """Count the changes. List the faulty stations, and the tasks that can shift for free."""
    faulty = moved = moves = lost = distance = 0
    for station in range(len(plan.crew)):
        plan.faulty[faulty] = station
        faulty += plan.fault[station] > 0
    workers = plan.worker[PRESENT]
    for task in range(len(plan.station)):
        at = plan.station[task]
        strays = strays_of(line, plan, workers, task, at) if plan.strays[at] else 0
        plan.moved[moved] = task
        moved += line.home[task] != at or strays > 0
        lost += strays
        if is_moved(line, task, at):
            moves, lost = moves + 1, lost + plan.places[task]
            distance += abs(at - line.home[task]) * (effort.distance > 0)
    count = count_of(len(plan.station), lost, moves, distance)
    trial.counts[COUNT] = count if moves <= line.max_moves else NEVER
    trial.counts[FAULTY], trial.counts[MOVED] = faulty, moved
    trial.counts[STEPS] += len(plan.station) // 16


@inlined
def _reweigh(plan: Patched, effort: Effort, too_changed: bool) -> None:
    for station in range(len(plan.crew)):
        factor = TUNING.rise if plan.fault[station] > 0 else effort.fading
        weight = plan.weight[station] * (TUNING.fall if too_changed else factor)
        plan.weight[station] = min(max(weight, effort.lightest), TUNING.heaviest)


@inlined
def _write(line: LineArrays, plan: Patched, rows: Layout) -> None:
    row = 0
    for station in range(len(plan.crew)):
        for position in range(plan.size[PRESENT, station]):
            task = plan.order[PRESENT, station, position]
            for seat in range(task * plan.width, task * plan.width + line.seat_count[task]):
                rows[row, TASK], rows[row, STATION] = task, station
                rows[row, WORKER] = wide(plan.worker[PRESENT, seat]) if line.team[task] else NOWHERE
                row += 1
