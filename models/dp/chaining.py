"""The DP's step over a catalogue: entries are chained while their reduced costs leave room."""

from typing import NamedTuple

from malbp.kernels.arrays import Floats, Ints
from malbp.kernels.bits import Words, has
from malbp.kernels.compiler.jit import inlined, kernel, unsigned, wide
from malbp.models.dp.allowance import Meter, must_stop
from malbp.models.dp.storage import (
    DEVIATION,
    NEXT,
    NONE,
    OWNER,
    PARENT,
    SCHEDULE,
    SPREAD,
    Store,
    add_set,
    find_slot,
    is_covered,
    is_full,
    push_label,
)

STATION_BIT = 20  # the last word of a state's key is its workers, and from this bit its stations


class ChainTuning(NamedTuple):
    """What things cost in steps."""

    scanned_a_step: int = 24  # entries looked over for those that can follow a state
    tried_a_step: int = 4  # and then for those that a label has room for
    label_steps: int = 4


TUNING = ChainTuning()


class Choices(NamedTuple):
    """The entries that the next station can take, by their reduced cost in the first bound."""

    touched: Words  # [word, entry]: its tasks, their predecessors, and all that have to be done
    before: Words  # [word, entry]: those of them that must be finished already
    tasks: Words  # [entry, word]
    crews: Ints
    costs: Floats  # [entry, SPREAD or DEVIATION]
    schedules: Ints
    reduced: Floats  # [entry, bound]
    fewest: int  # workers, up to and with this station
    most: int


class Bounds(NamedTuple):
    """Sets of prices. A label is wanted if its reduced costs are within all of one corner's."""

    weights: Floats  # [SPREAD or DEVIATION, bound]
    prices: Floats  # [task, bound], then a row for a worker and one for a station
    corners: Floats  # [corner, bound]


class Scratch(NamedTuple):
    paid: Floats  # [bound]: the prices of a state's tasks, workers and stations
    spent: Floats  # [bound]: a label's reduced costs
    room: Floats  # [bound]: the most that one more entry may add to them
    least: Floats  # [bound]: the least reduced costs of a new label
    following: Ints  # the entries that can follow the state
    reached: Words


@kernel
def chain_states(
    first: int,
    end: int,
    states: Store,
    choices: Choices,
    bounds: Bounds,
    scratch: Scratch,
    meter: Meter,
) -> int:
    """Add a station to the states `first` to `end - 1`, and return the first one not finished."""
    for state in range(first, end):
        workers = _open_state(states.keys[state], bounds, scratch)
        label, scanned, count = wide(states.heads[state, 0]), wide(0), wide(0)
        while label != NONE:
            meter.steps_left[0] -= TUNING.label_steps
            if must_stop(meter):
                return state
            spread, deviation = states.costs[label, SPREAD], states.costs[label, DEVIATION]
            _find_room(spread, deviation, bounds, scratch)
            reach = _entries_within(choices.reduced, scratch.room[0])
            if reach > scanned:
                count = _scan(states.keys[state], scanned, reach, count, choices, scratch)
                meter.steps_left[0] -= (reach - scanned) // TUNING.scanned_a_step
                scanned = reach
            meter.steps_left[0] -= count // TUNING.tried_a_step
            for place in range(count):
                entry = unsigned(scratch.following[place])
                if wide(entry) >= reach:
                    break
                wanted = choices.fewest <= workers + choices.crews[entry] <= choices.most
                for bound in range(len(scratch.room)):
                    wanted &= choices.reduced[entry, bound] <= scratch.room[bound]
                if wanted:
                    meter.steps_left[0] -= TUNING.label_steps
                    if is_full(states):
                        return state
                    _extend(states, state, label, entry, choices, scratch.reached)
                    for bound in range(len(scratch.room)):
                        spent = scratch.spent[bound] + choices.reduced[entry, bound]
                        scratch.least[bound] = min(scratch.least[bound], spent)
            label = wide(states.links[label, NEXT])
    return end


@inlined
def _open_state(key: Words, bounds: Bounds, scratch: Scratch) -> int:
    tasks, prices, last = len(bounds.prices) - 2, bounds.prices, key[len(key) - 1]
    workers, stations = last & ((1 << STATION_BIT) - 1), last >> STATION_BIT
    for bound in range(len(scratch.paid)):
        scratch.paid[bound] = workers * prices[tasks, bound] + stations * prices[tasks + 1, bound]
    for task in range(tasks):
        if has(key, task):
            for bound in range(len(scratch.paid)):
                scratch.paid[bound] += prices[task, bound]
    return workers


@inlined
def _find_room(spread: float, deviation: float, bounds: Bounds, scratch: Scratch) -> None:
    """Work out the most room that any corner still within a label's reach leaves it."""
    weights, spent, room = bounds.weights, scratch.spent, scratch.room
    for bound in range(len(room)):
        cost = weights[SPREAD, bound] * spread + weights[DEVIATION, bound] * deviation
        spent[bound], room[bound] = cost - scratch.paid[bound], -1.0
    for corner in range(len(bounds.corners)):
        within = True
        for bound in range(len(room)):
            within &= spent[bound] <= bounds.corners[corner, bound]
        if within:
            for bound in range(len(room)):
                room[bound] = max(room[bound], bounds.corners[corner, bound] - spent[bound])


@inlined
def _entries_within(reduced: Floats, room: float) -> int:
    low, high = wide(0), len(reduced)
    while low < high:
        middle = (low + high) >> 1
        if reduced[middle, 0] <= room:
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _scan(key: Words, first: int, end: int, count: int, choices: Choices, scratch: Scratch) -> int:
    """Add to the `count` entries that can follow a state those from `first` to `end - 1`."""
    done = key[0]
    for entry in range(unsigned(first), unsigned(end)):
        if done & choices.touched[0, entry] == choices.before[0, entry]:
            follows = True
            for word in range(1, len(choices.touched)):
                follows &= key[word] & choices.touched[word, entry] == choices.before[word, entry]
            scratch.following[count] = entry
            count += follows
    return count


@inlined
def _extend(
    states: Store, state: int, label: int, entry: int, choices: Choices, key: Words
) -> None:
    last = len(key) - 1
    for word in range(last):
        key[word] = states.keys[state, word] | choices.tasks[entry, word]
    key[last] = states.keys[state, last] + choices.crews[entry] + (1 << STATION_BIT)
    spread = states.costs[label, SPREAD] + choices.costs[entry, SPREAD]
    deviation = states.costs[label, DEVIATION] + choices.costs[entry, DEVIATION]
    slot = find_slot(states, key)
    reached = wide(states.slots[slot])
    if reached == NONE:
        reached = add_set(states, slot, key, NONE)
    head = wide(states.heads[reached, 0])
    if not is_covered(states, head, spread, deviation, 0):
        new = states.heads[reached, 0] = push_label(states, head, spread, deviation, 0)
        states.links[new, PARENT], states.links[new, OWNER] = label, reached
        states.links[new, SCHEDULE] = choices.schedules[entry]
