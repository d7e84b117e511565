"""Extends the labels of a state by one station load."""

from typing import NamedTuple

from malbp.kernels.arrays import LineArrays
from malbp.kernels.compiler.jit import inlined, wide
from malbp.kernels.station import deviation_of, fits, row_time
from malbp.models.dp.schedules import Workspace, list_schedules
from malbp.models.dp.stage import SLACK, TUNING, Load, Stage
from malbp.models.dp.storage import (
    COPIES_BIT,
    DEVIATION,
    MOST_SEATS,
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

ALONE = 0  # the label in the store of loads that is rewritten for each load of one worker


class Arc(NamedTuple):
    """A load, given to a crew."""

    state: int
    size: int  # in tasks
    unfinished: int  # seats of the tasks left after it
    crew: int  # of one copy
    least_later: int  # the workers that those tasks need


class Label(NamedTuple):
    """A label carried over an arc, before the cost of any schedule."""

    parent: int
    column: int
    workers: int
    moves: int
    spread: float
    deviation: float
    to_come: float  # a bound on the spread of the workers at later stations


@inlined
def add_arc(
    line: LineArrays,
    stage: Stage,
    arc: Arc,
    states: Store,
    loads: Store,
    load: Load,
    space: Workspace,
) -> bool:
    """Extend a state's labels over an arc. False if the meter or a store ran out.

    Schedules are costly, so they are listed only once some label might survive them.
    """
    most_later = min(stage.later_most, arc.unfinished * stage.most_copies)
    slot, schedules = wide(NONE), wide(UNSEEN)
    for column in range(states.heads.shape[1]):
        following = states.heads[arc.state, column]
        while following != NONE:
            label = _carried(line, stage, arc, states, following, load)
            following = states.links[following, NEXT]
            space.meter.steps_left[0] -= 1
            rest = stage.workers - label.workers
            if not stage.count_only and rest > most_later:
                break
            if label.moves > line.max_moves or rest < arc.least_later:
                continue
            if slot == NONE:
                slot = find_slot(states, load.reached)
                space.meter.steps_left[0] -= TUNING.lookup_steps
            if _is_beaten(stage, states, slot, label, 0.0, 0.0):
                continue
            if schedules == UNSEEN:
                schedules = _schedules(line, stage, arc, loads, load, space)
            if schedules < 0 or stage.listing:
                return schedules != UNSEEN
            if not _extend(stage, states, slot, label, loads, schedules, load):
                return False
            for measure in range(len(load.unplaced.left)):
                left = load.unplaced.left[measure] - load.sizes[arc.size, measure]
                least = load.least_left[label.workers, measure]
                load.least_left[label.workers, measure] = min(least, left)
    return True


@inlined
def _carried(
    line: LineArrays, stage: Stage, arc: Arc, states: Store, parent: int, load: Load
) -> Label:
    heads = arc.crew * stage.copies
    workers = states.links[parent, WORKERS] + heads
    moves = wide(states.links[parent, MOVES] + load.moves[arc.size])
    if stage.count_only:
        return Label(wide(parent), 0, workers, moves, float(workers), 0.0, 0.0)
    each = load.work[arc.size] / max(heads, 1)
    spread = states.costs[parent, SPREAD] + heads * (each - stage.mean_load) ** 2
    # At best the other workers share the rest evenly.
    rest, left = stage.workers - workers, load.unplaced.left[0] - load.sizes[arc.size, 0]
    off = abs(left * line.capacity / max(rest, 1) - stage.mean_load) - SLACK * line.capacity
    column, deviation = workers - stage.least_so_far, states.costs[parent, DEVIATION]
    to_come = rest * max(off, 0.0) ** 2
    return Label(wide(parent), column, workers, moves, spread, deviation, to_come)


@inlined
def _extend(
    stage: Stage, states: Store, slot: int, label: Label, loads: Store, option: int, load: Load
) -> bool:
    """Add a label for each schedule in the list at `option`. False if the store is full."""
    counts = 0.0 if stage.count_only else 1.0
    while option != NONE:
        spread = counts * loads.costs[option, SPREAD]
        deviation = counts * loads.costs[option, DEVIATION]
        if not _is_beaten(stage, states, slot, label, spread, deviation):
            if is_full(states):
                return False
            reached = states.slots[slot]
            if reached == NONE:
                reached = add_set(states, slot, load.reached, NONE)
            head = wide(states.heads[reached, label.column])
            spread, deviation = spread + label.spread, deviation + label.deviation
            new = push_label(states, head, spread, deviation, label.moves)
            states.heads[reached, label.column] = new
            states.links[new, WORKERS], states.links[new, PARENT] = label.workers, label.parent
            states.links[new, OWNER] = reached
            states.links[new, SCHEDULE] = loads.links[option, SCHEDULE]
        option = wide(loads.links[option, NEXT])
    return True


@inlined
def _is_beaten(
    stage: Stage, states: Store, slot: int, label: Label, spread: float, deviation: float
) -> bool:
    """Whether, with these costs added, a known plan or a label at the same state is as good."""
    spread, deviation = spread + label.spread, deviation + label.deviation
    for point in range(len(stage.cutoffs)):
        if stage.cutoffs[point, SPREAD] > spread + label.to_come:
            break
        if stage.cutoffs[point, DEVIATION] <= deviation:
            return True
    reached = states.slots[slot]
    if reached == NONE:
        return False
    head = wide(states.heads[reached, label.column])
    return is_covered(states, head, spread, deviation, label.moves)


@inlined
def _schedules(
    line: LineArrays, stage: Stage, arc: Arc, loads: Store, load: Load, space: Workspace
) -> int:
    """Return the head of the arc's list of schedules. Many states meet the same load."""
    if arc.crew == 1 and load.unattended[arc.size] == 0 and not stage.listing:
        return _alone(line, arc.size, loads, load)
    if load.seats[arc.size] > MOST_SEATS:
        load.too_large[0] = True
        return UNSEEN
    load.key[-1] = arc.crew + (stage.copies << COPIES_BIT)
    slot = find_slot(loads, load.key)
    space.meter.steps_left[0] -= TUNING.lookup_steps
    if loads.slots[slot] != NONE:
        return wide(loads.heads[loads.slots[slot], 0])
    head = list_schedules(line, load.chains, arc.size, arc.crew, stage.count_only, space, loads)
    if head == UNSEEN or is_full(loads):
        return UNSEEN
    add_set(loads, slot, load.key, head)
    return head


@inlined
def _alone(line: LineArrays, count: int, loads: Store, load: Load) -> int:
    loads.costs[ALONE, DEVIATION] = deviation_of(line, load.times, count)
    return ALONE if fits(line, load.times, count, row_time(line, 0, load.times, count)) else NONE
