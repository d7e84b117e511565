"""Extends the labels of a state by one station load."""

import math

import numpy as np

from malbp.arrays import LineArrays
from malbp.frontier import Frontier
from malbp.jit import helper, inlined
from malbp.models.dp.schedules import MOST_TASKS, Bench, Meter, list_schedules
from malbp.models.dp.stage import SLACK, Stage, Trail
from malbp.models.dp.storage import (
    DEVIATION,
    MOVES,
    NEXT,
    NONE,
    OWNER,
    PARENT,
    SCHEDULE,
    SPREAD,
    UNSEEN,
    WORKERS,
    Store,
    add_set,
    find_slot,
    is_covered,
    is_full,
    push_label,
)


@helper
def add_arc(
    line: LineArrays,
    stage: Stage,
    state: int,
    count: int,
    unfinished: int,
    crew: int,
    states: Store,
    loads: Store,
    frontier: Frontier,
    trail: Trail,
    bench: Bench,
    meter: Meter,
) -> bool:
    """Extend a state's labels by the load on the trail. False if it had to stop.

    Schedules are costly, so they are listed only once some label might survive them.
    """
    left = trail.left[0] - trail.sizes[count, 0]
    work = 0.0
    for place in range(count):
        work += line.loads[bench.tasks[place]]
    slot = find_slot(states, trail.reached)
    schedules = np.int64(UNSEEN)
    for column in range(states.heads.shape[1]):
        label = states.heads[state, column]
        while label != NONE:
            parent, label = label, states.links[label, NEXT]
            meter.steps_left[0] -= 1
            workers = states.links[parent, WORKERS] + crew
            moves = states.links[parent, MOVES] + trail.moves[count]
            rest = stage.workers - workers
            later = len(line.crew_limits) - stage.station - 1
            if moves > line.max_moves or rest < max(later, left + stage.later_idle - SLACK):
                continue
            spread, deviation, to_come, target = float(workers), 0.0, 0.0, 0
            if not stage.count_only:
                if rest > min(stage.later_crews, unfinished):
                    break
                spread = states.costs[parent, SPREAD] + crew * (work / crew - stage.mean_load) ** 2
                deviation = states.costs[parent, DEVIATION]
                to_come = _spread_to_come(line, stage, left, rest)
                target = workers - stage.station - 1
            if _is_beaten(stage, states, slot, target, spread, to_come, deviation, moves):
                continue
            if crew > 1 and schedules == UNSEEN:
                schedules = _schedules(
                    line, stage, count, crew, loads, frontier, trail, bench, meter
                )
                if schedules == UNSEEN:
                    return False
            option = schedules if crew > 1 else _alone(line, count, trail)
            if option == NONE:
                return True
            while option != NONE:
                own_spread, own_deviation, schedule = spread, deviation, NONE
                if crew > 1:
                    schedule = loads.links[option, SCHEDULE]
                if not stage.count_only:
                    if crew > 1:
                        own_spread += loads.costs[option, SPREAD]
                        own_deviation += loads.costs[option, DEVIATION]
                    else:
                        own_deviation += _deviation_alone(line, count, trail)
                option = loads.links[option, NEXT] if crew > 1 else NONE
                if _is_beaten(
                    stage, states, slot, target, own_spread, to_come, own_deviation, moves
                ):
                    continue
                if is_full(states):
                    return False
                reached = states.slots[slot]
                if reached == NONE:
                    reached = add_set(states, slot, trail.reached, NONE)
                head = states.heads[reached, target]
                new = push_label(states, head, own_spread, own_deviation, moves)
                states.heads[reached, target] = new
                states.links[new, WORKERS], states.links[new, PARENT] = workers, parent
                states.links[new, OWNER], states.links[new, SCHEDULE] = reached, schedule
                trail.most_slack[0] = max(trail.most_slack[0], rest - left)
    return True


@inlined
def _spread_to_come(line: LineArrays, stage: Stage, left: float, rest: int) -> float:
    """Return a bound on the spread of the other workers: at best they share the rest evenly."""
    if rest == 0:
        return 0.0
    off = abs(left * line.capacity / rest - stage.mean_load) - SLACK * line.capacity
    return rest * max(off, 0.0) ** 2


@inlined
def _is_beaten(
    stage: Stage,
    states: Store,
    slot: int,
    column: int,
    spread: float,
    to_come: float,
    deviation: float,
    moves: int,
) -> bool:
    """Whether a label at the same state, or a plan already known, is at least as good."""
    for point in range(len(stage.cutoffs)):
        if stage.cutoffs[point, SPREAD] > spread + to_come:
            break
        if stage.cutoffs[point, DEVIATION] <= deviation:
            return True
    reached = states.slots[slot]
    return reached != NONE and is_covered(
        states, states.heads[reached, column], spread, deviation, moves
    )


@inlined
def _alone(line: LineArrays, count: int, trail: Trail) -> int:
    """Return 0 if one worker can do the load, else NONE."""
    held = 0.0
    for product in range(len(line.shares)):
        time = trail.times[count, product]
        held = max(held, time) if line.every_product else held + line.shares[product] * time
    return 0 if held <= line.capacity else NONE


@inlined
def _deviation_alone(line: LineArrays, count: int, trail: Trail) -> float:
    total = 0.0
    for product in range(len(line.shares)):
        total += line.shares[product] * (trail.times[count, product] - line.cycle_time) ** 2
    return math.sqrt(total)


@inlined
def _schedules(
    line: LineArrays,
    stage: Stage,
    count: int,
    crew: int,
    loads: Store,
    frontier: Frontier,
    trail: Trail,
    bench: Bench,
    meter: Meter,
) -> int:
    """Return the head of the load's list of schedules. Many states meet the same load."""
    if count > MOST_TASKS:
        meter.steps_left[0] = -1
        return UNSEEN
    trail.load[-1] = crew
    slot = find_slot(loads, trail.load)
    if loads.slots[slot] != NONE:
        return np.int64(loads.heads[loads.slots[slot], 0])
    head = list_schedules(line, frontier.here, count, crew, stage.count_only, bench, loads, meter)
    if head == UNSEEN or is_full(loads):
        return UNSEEN
    add_set(loads, slot, trail.load, head)
    return head
