"""What the things that a load's tasks occupy mean for its schedules, whoever does them."""

from typing import NamedTuple

import numpy as np

from malbp.kernels.arrays import Floats, LineArrays
from malbp.kernels.bits import Words
from malbp.kernels.compiler.jit import helper
from malbp.kernels.station import Station
from malbp.models.dp.storage import MOST_SEATS


class Turns(NamedTuple):
    """Tasks are numbered by their position in the load."""

    rivals: Words  # [position]: the tasks that have a thing in common with it, as bits
    least_times: Floats  # [product]: no schedule is shorter, by its chains and things
    holders: Words  # [thing]: as bits; this and the next are 0 between calls
    held: Floats  # [thing, product]


def new_turns(line: LineArrays) -> Turns:
    things, products = int(line.things.max(initial=0)) + 1, len(line.shares)
    rivals, holders = (np.zeros(size, dtype=np.int64) for size in (MOST_SEATS + 1, things))
    return Turns(rivals, np.zeros(products), holders, np.zeros((things, products)))


@helper
def find_turns(line: LineArrays, load: Station, count: int, turns: Turns) -> None:
    """Work out `rivals` and `least_times` for the first `count` tasks of a load."""
    for position in range(count):
        task = load.task[position + 1]
        for entry in range(line.thing_start[task], line.thing_start[task + 1]):
            turns.holders[line.things[entry]] |= 1 << position
            for product in range(len(line.shares)):
                turns.held[line.things[entry], product] += line.times[task, product] * load.pace[0]
    for position in range(count):
        task, turns.rivals[position] = load.task[position + 1], 0
        for entry in range(line.thing_start[task], line.thing_start[task + 1]):
            turns.rivals[position] |= turns.holders[line.things[entry]] & ~(1 << position)
    for product in range(len(line.shares)):
        least = load.spans[count, product]
        for position in range(count):
            task = load.task[position + 1]
            for entry in range(line.thing_start[task], line.thing_start[task + 1]):
                thing = line.things[entry]
                least = max(least, turns.held[thing, product])
                turns.held[thing, product], turns.holders[thing] = 0.0, 0
        turns.least_times[product] = least
