"""Pairs of tasks that cannot share a station, whether or not a rule says so outright."""

from collections import defaultdict

from malbp.kernels.arrays import NOWHERE, LineArrays, unflatten


def clashes(line: LineArrays) -> list[int]:
    """Return for each task, as bits by task number, those that cannot be at its station.

    Beside the tasks kept apart, these need another value of one of its traits, and either use one
    of its zones, whose one worker would need both values, or leave too few of the largest crew.
    """
    found = [
        sum(1 << other for other in apart) for apart in unflatten(line.apart_start, line.apart)
    ]
    if not line.needs.size:
        return found
    needs = [[(t, v) for t, v in enumerate(row) if v != NOWHERE] for row in line.needs.tolist()]
    uses, teams = unflatten(line.use_start, line.uses), line.team.tolist()
    naming: dict[int, int] = defaultdict(int)
    needing: dict[int, int] = defaultdict(int)
    using: dict[int, int] = defaultdict(int)
    crew = int(line.crew_limits.max())
    larger_than = [0] * max(crew, *teams)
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
