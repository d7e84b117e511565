"""Pairs of tasks that cannot share a station, whether or not a rule says so outright."""

from collections import defaultdict
from functools import reduce
from itertools import accumulate
from operator import or_

import numpy as np

from malbp.kernels.arrays import NOWHERE, Floats, LineArrays, unflatten
from malbp.search.bounds.measures import ROUNDING, station_amounts


def clashes(line: LineArrays) -> list[int]:
    """Return for each task, as bits by task number, those that cannot be at its station."""
    found = [
        sum(1 << other for other in apart) for apart in unflatten(line.apart_start, line.apart)
    ]
    kinds = [_overfilling(sizes) for _, sizes, _ in station_amounts(line)]
    if line.needs.size:
        kinds.append(_by_traits(line))
    if len(line.things):
        kinds.append(_by_things(line))
    for others in kinds:
        found = [bits | others[task] & ~(1 << task) for task, bits in enumerate(found)]
    return found


def _overfilling(sizes: Floats) -> list[int]:
    """Return for each task those whose size adds up with its own to over 1."""
    order = np.argsort(-sizes, kind="stable")
    largest = [0, *accumulate(1 << task for task in order.tolist())]
    return [largest[count] for count in np.searchsorted(-sizes[order], sizes - 1).tolist()]


def _by_things(line: LineArrays) -> list[int]:
    """Two tasks that take turns may together be longer than any station has."""
    things, holders = unflatten(line.thing_start, line.things), defaultdict[int, int](int)
    for task, own in enumerate(things):
        for thing in own:
            holders[thing] |= 1 << task
    too_long = _overfilling(line.loads / (line.capacity * line.copies.max() * (1 + ROUNDING)))
    return [
        reduce(or_, map(holders.__getitem__, own), 0) & others
        for own, others in zip(things, too_long, strict=True)
    ]


def _by_traits(line: LineArrays) -> list[int]:
    """These need another value of one of a task's traits, and either use one of its zones, whose
    one worker would need both values, or leave too few of the largest crew.
    """
    found = [0] * len(line.team)
    needs = [[(t, v) for t, v in enumerate(row) if v != NOWHERE] for row in line.needs.tolist()]
    uses, teams = unflatten(line.use_start, line.uses), line.team.tolist()
    naming: dict[int, int] = defaultdict(int)
    needing: dict[int, int] = defaultdict(int)
    using: dict[int, int] = defaultdict(int)
    crew = int(line.crew_limits.max())
    larger_than = [0] * (max(crew, *teams) + 1)
    for task, team in enumerate(teams):
        bit = 1 << task
        for trait, value in needs[task]:
            naming[trait] |= bit
            needing[value] |= bit
        for zone in uses[task]:
            using[zone] |= bit
        for size in range(team):
            larger_than[size] |= bit
    for task, team in enumerate(teams):
        in_the_way = larger_than[max(crew - team, 0)]
        for zone in uses[task]:
            in_the_way |= using[zone]
        for trait, value in needs[task]:
            found[task] |= in_the_way & naming[trait] & ~needing[value]
    return found
