"""Schedules one station of a trial: keeps an order that it had, and fits the other tasks in."""

import math

import numpy as np

from malbp.heuristics.repair.state import (
    PRESENT,
    SHIFTED,
    SIDES,
    SPARE,
    STEPS,
    Effort,
    Patched,
    Trial,
    strays_of,
)
from malbp.heuristics.repair.tuning import TUNING
from malbp.kernels.arrays import LineArrays
from malbp.kernels.compiler.jit import helper, inlined, wide
from malbp.kernels.floor_rules import count_task
from malbp.kernels.rng import Rng, below, uniform
from malbp.kernels.station import clear, free_at, overrun_of, place_team, stand_at
from malbp.kernels.station_rules import join, may_join
from malbp.kernels.verdict import class_steps, station_overrun

_TRIED, _BEST = SPARE, SPARE + 1
_ANYWHERE = -1


@inlined
def least_fault(line: LineArrays, plan: Patched, trial: Trial, effort: Effort, at: int) -> float:
    """Return the fault that a station would have if its work could be shared evenly."""
    for product in range(len(line.shares)):
        trial.mean[0, product] = plan.work[at, product] / max(plan.crew[at] * line.copies[at], 1)
    overrun = overrun_of(line, trial.mean, 0) * (1 + plan.crew[at]) / 2
    return overrun / effort.scale + effort.threshold * (overrun > 0)


@helper
def schedule(
    line: LineArrays, plan: Patched, trial: Trial, effort: Effort, side: int, base: int, rng: Rng
) -> float:
    """Schedule a side's tasks, starting from its `base` schedule, and return its fault."""
    at, size = trial.station[side], wide(0)
    # With no other change, a station with a fault or strays has a few of its tasks placed anew.
    alone = trial.counts[SIDES] == 1 and (plan.fault[at] > 0 or plan.strays[at] > 0)
    loosened = TUNING.loosened / max(plan.size[base, at], 1) if alone else 0.0
    for position in range(plan.size[base, at]):
        task = plan.order[base, at, position]
        stays = plan.station[task] == at and uniform(rng) >= loosened
        for seat in range(task * plan.width, task * plan.width + line.seat_count[task]):
            stays &= plan.worker[base, seat] < (plan.crew[at] if line.team[task] else 1)
        if stays:
            for seat in range(task * plan.width, task * plan.width + line.team[task]):
                trial.worker[seat] = plan.worker[base, seat]
            trial.order[side, size], trial.listed[task] = task, True
            size += 1
    before, overfull = plan.size[PRESENT, at], False
    entries = before + trial.counts[SHIFTED]
    offset = below(rng, entries)
    for turn in range(entries):
        entry = (turn + offset) % entries
        new = wide(plan.order[PRESENT, at, entry]) if entry < before else trial.task[entry - before]
        if plan.station[new] == at and not trial.listed[new]:
            overfull = size == trial.order.shape[1]
            if overfull:
                break
            _insert(line, plan, trial, effort, side, size, new, rng)
            trial.listed[new] = True
            size += 1
    for position in range(size):
        trial.listed[trial.order[side, position]] = False
    trial.size[side] = size
    return math.inf if overfull else _polish(line, plan, trial, effort, side, rng)


@helper
def _score(
    line: LineArrays, plan: Patched, trial: Trial, effort: Effort, at: int, row: int, size: int
) -> tuple[float, float]:
    """Time an order. Return its fault, and the fault with a little added for uneven ends."""
    model, steps, broken = trial.model, wide(0), wide(size == 0)
    ruled = line.has_rules or len(model.amounts) > 0
    stand_at(line, model, at)
    trial.tally.copies[0] = line.copies[at]
    for position in range(size):
        task = trial.order[row, position]
        if ruled:
            broken += not may_join(line, model, task, at)
            join(line, model, task, 1)
        if line.has_floor_rules:
            broken += count_task(line, trial.tally, 0, task, trial.worker, task * plan.width, 1)
            broken += max(line.team[task] - plan.crew[at], 0)
        for seat in range(line.team[task]):
            model.worker[np.uint64(steps + 1 + seat)] = trial.worker[task * plan.width + seat]
        steps = place_team(line, model, steps, task)
    broken += model.split[0]
    # Each worker's own overrun counts too, or helping one of two late workers would not show.
    overrun, squares = station_overrun(line, model, steps), 0.0
    for worker in range(plan.crew[at]):
        overrun += overrun_of(line, model.ends, model.latest[worker])
        squares += free_at(model, worker) ** 2
    clear(model, steps)
    for position in range(size * (ruled or line.has_floor_rules)):
        task = trial.order[row, position]
        join(line, model, task, -wide(ruled))
        if line.has_floor_rules:
            count_task(line, trial.tally, 0, task, trial.worker, task * plan.width, -1)
    trial.counts[STEPS] += size + 1 + wide(class_steps(line, model))
    fault = broken + overrun / 2 / effort.scale + effort.threshold * (overrun > 0)
    return fault, fault + TUNING.unevenness * squares / line.cycle_time / effort.scale


@inlined
def _insert(
    line: LineArrays,
    plan: Patched,
    trial: Trial,
    effort: Effort,
    side: int,
    size: int,
    task: int,
    rng: Rng,
) -> None:
    """Give a task the workers and the place in their orders that cost least."""
    at, first, team = trial.station[side], task * plan.width, line.team[task]
    crew, least = max(plan.crew[at], team), math.inf
    for leader in range((crew if team else 1) if crew > 1 or line.has_turns else 0):
        gap = below(rng, crew - team + 1)  # teammates are drawn, as trying all would cost too much
        for seat in range(team):
            trial.worker[first + seat] = (leader + seat + gap * (seat > 0)) % crew
        price = strays_of(line, plan, trial.worker, task, at) / plan.weight[at]
        for cut in range(size + 1 if price < least else 0):
            if cut < size and not _may_clash(line, plan, trial, task, trial.order[side, cut]):
                continue
            if _splice(line, plan, trial, side, size, task, cut, wide(_TRIED)):
                score = _score(line, plan, trial, effort, at, wide(_TRIED), size + 1)[1] + price
                if score < least:
                    least = score
                    for position in range(size + 1):
                        trial.order[_BEST, position] = trial.order[_TRIED, position]
                    for seat in range(team):
                        trial.team[seat] = trial.worker[first + seat]
    if least == math.inf:  # one worker, whose order does not matter; or orders that are in the way
        _splice(line, plan, trial, side, size, task, wide(_ANYWHERE), wide(_BEST))
    for seat in range(team):
        trial.worker[first + seat] = trial.team[seat] if least < math.inf else seat
    for position in range(size + 1):
        trial.order[side, position] = trial.order[_BEST, position]


@inlined
def _may_clash(line: LineArrays, plan: Patched, trial: Trial, task: int, other: int) -> bool:
    """Whether two tasks share a worker, or both take turns with something."""
    shared = _occupies(line, task) and _occupies(line, other)
    for seat in range(task * plan.width, task * plan.width + line.team[task]):
        shared |= _is_on(line, plan, trial, other, trial.worker[seat])
    return shared


@inlined
def _occupies(line: LineArrays, task: int) -> bool:
    return line.thing_start[task] < line.thing_start[task + 1]


@inlined
def _is_on(line: LineArrays, plan: Patched, trial: Trial, task: int, worker: int) -> bool:
    found = False
    for seat in range(task * plan.width, task * plan.width + line.team[task]):
        found |= trial.worker[seat] == worker
    return found


@inlined
def _splice(
    line: LineArrays,
    plan: Patched,
    trial: Trial,
    side: int,
    size: int,
    task: int,
    cut: int,
    row: int,
) -> bool:
    """Write a side's order to `row`, with a task before what its workers do from `cut` on.

    All that then waits for the task goes behind it. False if that includes a predecessor. With
    no cut, only precedence counts, which always works but may change the workers' orders.
    """
    length = 0
    trial.later[task] = True
    for position in range(size):
        other, later = trial.order[side, position], False
        seats = range(other * plan.width, other * plan.width + line.team[other])
        if position == cut:
            for seat in range(task * plan.width, task * plan.width + line.team[task]):
                trial.held_up[trial.worker[seat]] = True
        for arc in range(line.pred_start[other], line.pred_start[other + 1]):
            later |= trial.later[line.preds[arc]]
        later |= 0 <= cut <= position and len(line.things) > 0  # so that the turns stay as they are
        for seat in seats:
            later |= trial.held_up[trial.worker[seat]]
        for seat in seats:
            trial.held_up[trial.worker[seat]] = later and cut != _ANYWHERE
        trial.later[other], trial.order[row, length] = later, other
        length += not later
    workable = True
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        workable &= not trial.later[line.preds[arc]]
    trial.later[task], trial.order[row, length] = False, task
    for position in range(size):
        other = trial.order[side, position]
        if trial.later[other]:
            length += 1
            trial.later[other], trial.order[row, length] = False, other
    for worker in range(len(trial.held_up)):
        trial.held_up[worker] = False
    trial.counts[STEPS] += size // 2
    return workable


@inlined
def _polish(
    line: LineArrays, plan: Patched, trial: Trial, effort: Effort, side: int, rng: Rng
) -> float:
    """Re-order tasks and pass them between colleagues while that may pay. Return the fault."""
    at, size, strays = trial.station[side], wide(trial.size[side]), wide(0)
    for position in range(size):
        strays += strays_of(line, plan, trial.worker, trial.order[side, position], at)
    fault, score = _score(line, plan, trial, effort, at, side, size)
    hopeful = least_fault(line, plan, trial, effort, at) < fault or strays > 0
    hopeful &= plan.crew[at] > 1 or line.has_turns
    for _ in range(int(effort.polish * size) if hopeful else 0):
        if fault == 0 and strays == 0:
            break
        turn, other_turn = below(rng, size), below(rng, size)
        if effort.reorder > 0 and uniform(rng) < effort.reorder:
            reached = _slide(line, trial, side, turn, other_turn if fault > 0 else turn)
            if reached != turn:
                new_fault, new_score = _score(line, plan, trial, effort, at, side, size)
                if new_score < score:
                    fault, score = new_fault, new_score
                else:
                    _slide(line, trial, side, reached, turn)
            continue
        task, other = trial.order[side, turn], trial.order[side, other_turn]
        if line.team[task] * line.team[other] * plan.crew[at] == 0:
            continue
        seat = task * plan.width + below(rng, line.team[task])
        other_seat = other * plan.width + below(rng, line.team[other])
        giver, swaps = trial.worker[seat], below(rng, 3) > 0
        taker = wide(trial.worker[other_seat]) if swaps else below(rng, plan.crew[at])
        if _is_on(line, plan, trial, task, taker) or (
            swaps and _is_on(line, plan, trial, other, giver)
        ):
            continue
        added = _strays_added(line, plan, task, at, giver, taker)
        added += swaps * _strays_added(line, plan, other, at, taker, giver)
        price = added / plan.weight[at]
        if price >= fault:  # it cannot pay, even if it ends the fault
            continue
        trial.worker[seat] = taker
        if swaps:
            trial.worker[other_seat] = giver
        new_fault, new_score = _score(line, plan, trial, effort, at, side, size)
        if new_score + price <= score:
            fault, score, strays = new_fault, new_score, strays + added
        else:
            if swaps:
                trial.worker[other_seat] = taker
            trial.worker[seat] = giver
    trial.strays[side] = strays
    return fault


@inlined
def _strays_added(
    line: LineArrays, plan: Patched, task: int, at: int, giver: int, taker: int
) -> int:
    return (line.home[task] == at) * (wide(plan.owns[task, giver]) - wide(plan.owns[task, taker]))


@inlined
def _slide(line: LineArrays, trial: Trial, side: int, turn: int, target: int) -> int:
    """Take a task as near to another turn as precedence allows, and return the turn that it has."""
    task, step = trial.order[side, turn], 1 if target > turn else -1
    while turn != target:
        other = trial.order[side, turn + step]
        if directly_follows(line, max(task, other), min(task, other)):
            break
        trial.order[side, turn] = other
        turn += step
    trial.order[side, turn] = task
    return turn


@inlined
def directly_follows(line: LineArrays, task: int, other: int) -> bool:
    found = False
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        found |= line.preds[arc] == other
    return found
