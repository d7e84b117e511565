"""The station model's other question: do the rules let this task be here?"""

from malbp.kernels.arrays import NOWHERE, Ints, LineArrays
from malbp.kernels.compiler.jit import inlined
from malbp.kernels.station import Station


@inlined
def may_join(line: LineArrays, station: Station, task: int, number: int) -> bool:
    """Whether plant rules and its limits let a task join the station, which has this number."""
    if not line.allowed[task, number]:
        return False
    for entry in range(line.apart_start[task], line.apart_start[task + 1]):
        if station.step_of[line.apart[entry]]:
            return False
    for limit in range(len(station.amounts)):
        if station.amounts[limit] + line.amounts[task, limit] > line.station_limits[number, limit]:
            return False
    return True


@inlined
def join(line: LineArrays, station: Station, task: int, sign: int) -> None:
    """Count a task in its `together` group and the amounts, or with sign -1 count it out."""
    for limit in range(len(station.amounts)):
        station.amounts[limit] += sign * line.amounts[task, limit]
    group = line.group[task]
    if group != NOWHERE:
        station.split[0] -= 0 < station.group_here[group] < station.group_size[group]
        station.group_here[group] += sign
        station.split[0] += 0 < station.group_here[group] < station.group_size[group]


@inlined
def move_change(line: LineArrays, task: int, number: int) -> int:
    """Return what placing a task at this station does to the moves that cannot be avoided.

    Opening a station counts every unplaced task at home there as moved, until it is placed.
    """
    return int(line.home[task] > number) - int(line.home[task] == number)


@inlined
def is_moved(line: LineArrays, task: int, number: int) -> bool:
    return line.home[task] != NOWHERE and line.home[task] != number


@inlined
def conflicts(line: LineArrays, station_of: Ints, next_in_group: Ints, task: int) -> int:
    """Count the plant rules that a task of a whole plan breaks, alone or with one other task."""
    if not line.has_rules:  # a task outside its window then shows as an overrun
        return 0
    number = station_of[task]
    broken = 0 if line.allowed[task, number] else 1
    for entry in range(line.apart_start[task], line.apart_start[task + 1]):
        broken += station_of[line.apart[entry]] == number
    other = next_in_group[task]
    while other != task:
        broken += station_of[other] != number
        other = next_in_group[other]
    return broken
