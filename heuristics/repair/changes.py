"""Draws a change: tasks shift between stations, a worker does, or a station is scheduled anew."""

from malbp.heuristics.repair.state import (
    FAULTY,
    MOVED,
    PRESENT,
    SHIFTED,
    SIDES,
    STEPS,
    Effort,
    Patched,
    Trial,
)
from malbp.heuristics.repair.tuning import TUNING
from malbp.kernels.arrays import NOWHERE, LineArrays
from malbp.kernels.compiler.jit import inlined, wide
from malbp.kernels.rng import Rng, below, uniform


@inlined
def draw_change(
    line: LineArrays, plan: Patched, trial: Trial, effort: Effort, rng: Rng
) -> tuple[bool, int]:
    """Begin a change. Return whether it is possible, and the station that gave a worker, if any."""
    trial.counts[STEPS] += TUNING.draw_steps
    at, other, kind = below(rng, len(plan.crew)), below(rng, len(plan.crew)), uniform(rng)
    if trial.counts[FAULTY]:
        at = wide(plan.faulty[below(rng, trial.counts[FAULTY])])
    if kind < effort.reschedule:
        add_side(trial, at)
        flawed = plan.fault[at] > 0 or plan.strays[at] > 0
        return plan.size[PRESENT, at] > 1 and (
            plan.crew[at] > 1 or line.has_turns
        ) and flawed, NOWHERE
    if kind >= effort.reschedule + effort.restaff:
        return _draw_shift(line, plan, trial, at, rng), NOWHERE
    if other == at or plan.crew[at] == line.crew_limits[at]:
        return False, NOWHERE
    if plan.crew[other] <= plan.least_crew or line.copies[other] != line.copies[at]:
        return False, NOWHERE
    plan.crew[other] -= 1
    plan.crew[at] += 1
    add_side(trial, other)
    add_side(trial, at)
    return True, other


@inlined
def undo_change(line: LineArrays, plan: Patched, trial: Trial, giver: int) -> None:
    for entry in range(trial.counts[SHIFTED] - 1, -1, -1):
        _put(line, plan, trial.task[entry], trial.origin[entry])
    if giver != NOWHERE:
        plan.crew[giver] += 1
        plan.crew[trial.station[1]] -= 1


@inlined
def add_side(trial: Trial, station: int) -> None:
    for side in range(trial.counts[SIDES]):
        if trial.station[side] == station:
            return
    trial.station[trial.counts[SIDES]] = station
    trial.counts[SIDES] += 1


@inlined
def _draw_shift(line: LineArrays, plan: Patched, trial: Trial, source: int, rng: Rng) -> bool:
    """Shift a task, perhaps in exchange for others. False if that cannot be done."""
    kind, empty = uniform(rng), plan.size[PRESENT, source] == 0
    if empty or kind < TUNING.anywhere:
        task = below(rng, len(plan.station))
    elif trial.counts[MOVED] and (
        kind < TUNING.anywhere + TUNING.revisit or not trial.counts[FAULTY]
    ):
        task = wide(plan.moved[below(rng, trial.counts[MOVED])])
    else:
        task = _draw_task(line, plan, source, NOWHERE, rng)
    target = source if empty else _draw_target(line, plan, task, rng)
    source = wide(plan.station[task])
    if target == source:
        return False
    add_side(trial, target)
    while _shift(line, plan, trial, task, target):
        if uniform(rng) >= TUNING.swap or plan.size[PRESENT, target] == 0:
            return True
        if trial.counts[SHIFTED] == 1 or below(rng, 2):
            source, target = target, source
        if plan.size[PRESENT, source] == 0:
            return True
        task = _draw_task(line, plan, source, target, rng)
    return False


@inlined
def _draw_task(line: LineArrays, plan: Patched, source: int, target: int, rng: Rng) -> int:
    """Draw a task of a station, with a leaning to one whose home is the target."""
    task = wide(plan.order[PRESENT, source, below(rng, plan.size[PRESENT, source])])
    if target != NOWHERE and uniform(rng) < TUNING.homeward:
        for position in range(plan.size[PRESENT, source]):
            other = wide(plan.order[PRESENT, source, position])
            if line.home[other] == target and (line.home[task] != target or below(rng, 2)):
                task = other
    return task


@inlined
def _draw_target(line: LineArrays, plan: Patched, task: int, rng: Rng) -> int:
    home, end = wide(line.home[task]), len(plan.crew)
    if 0 <= home < end and home != plan.station[task] and uniform(rng) < TUNING.homeward:
        return home
    first, last = 0, end - 1
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        first = max(first, plan.station[line.preds[arc]])
    for arc in range(line.succ_start[task], line.succ_start[task + 1]):
        last = min(last, plan.station[line.succs[arc]])
    while uniform(rng) < TUNING.beyond:
        first, last = max(first - 1, 0), min(last + 1, end - 1)
    return first + below(rng, last - first + 1)


@inlined
def _shift(line: LineArrays, plan: Patched, trial: Trial, task: int, target: int) -> bool:
    """Shift a task, with all that precedence and its group drag along."""
    entry = trial.counts[SHIFTED]
    possible = plan.station[task] != target and _add(line, plan, trial, task, target)
    while possible and entry < trial.counts[SHIFTED]:
        task = trial.task[entry]
        for arc in range(line.pred_start[task], line.pred_start[task + 1]):
            if possible and plan.station[line.preds[arc]] > target:
                possible = _add(line, plan, trial, wide(line.preds[arc]), target)
        for arc in range(line.succ_start[task], line.succ_start[task + 1]):
            if possible and plan.station[line.succs[arc]] < target:
                possible = _add(line, plan, trial, wide(line.succs[arc]), target)
        for other in range(len(line.group) if line.group[task] != NOWHERE else 0):
            if possible and line.group[other] == line.group[task] and plan.station[other] != target:
                possible = _add(line, plan, trial, other, target)
        entry += 1
    return possible


@inlined
def _add(line: LineArrays, plan: Patched, trial: Trial, task: int, target: int) -> bool:
    entry = trial.counts[SHIFTED]
    if entry == len(trial.task) or not line.allowed[task, target]:
        return False
    trial.task[entry], trial.origin[entry] = task, plan.station[task]
    trial.counts[SHIFTED] += 1
    add_side(trial, plan.station[task])
    _put(line, plan, task, target)
    return True


@inlined
def _put(line: LineArrays, plan: Patched, task: int, station: int) -> None:
    for product in range(len(line.shares)):
        work = line.times[task, product] * line.team[task]
        plan.work[plan.station[task], product] -= work
        plan.work[station, product] += work
    plan.station[task] = station
