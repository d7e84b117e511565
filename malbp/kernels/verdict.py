"""The last word on a station as it stands: its term of (4), and its overrun.

That is what its own times say, unless they are those of an averaged book.
"""

import numpy as np

from malbp.kernels.arrays import LineArrays
from malbp.kernels.classes import VERDICTS, mean_and_deviation, tell_apart
from malbp.kernels.compiler.jit import helper, inlined, unsigned, wide
from malbp.kernels.lag import lag_overrun, latest_run
from malbp.kernels.late_runs import add_late_run
from malbp.kernels.rng import mixed
from malbp.kernels.station import Station, deviation_of, list_awaited, overrun_of

NUMBERS_A_STEP = 50  # handled for classes in the time that it takes to place a task


@inlined
def station_deviation(line: LineArrays, station: Station, steps: int) -> float:
    if line.is_averaged:
        level = _time_classes(line, station, wide(steps))
        return mean_and_deviation(line, station.classes, level)[1]
    return deviation_of(line, station.spans, steps)


@inlined
def station_overrun(line: LineArrays, station: Station, steps: int) -> float:
    if line.is_averaged:
        return book_verdict(line, station, wide(steps), False)[1]
    return overrun_of(line, station.spans, steps)


@inlined
def station_verdict(line: LineArrays, station: Station, steps: int) -> tuple[float, float]:
    """Return the deviation and the overrun."""
    if line.is_averaged:
        return book_verdict(line, station, wide(steps), False)
    return deviation_of(line, station.spans, steps), overrun_of(line, station.spans, steps)


@inlined
def class_steps(line: LineArrays, station: Station) -> float:
    """Return the steps that classes have taken since the last call."""
    if not line.is_averaged:
        return 0.0
    effort, station.classes.effort[0] = station.classes.effort[0], 0.0
    return effort / NUMBERS_A_STEP


@helper
def book_verdict(
    line: LineArrays, station: Station, steps: int, refuses: bool
) -> tuple[float, float]:
    """Return the deviation and the overrun. Searches meet the same stations again and again.

    A search that `refuses` any overrun needs no measure of it, but learns its run.
    """
    classes, code = station.classes, _code_of(station, steps)
    slot = code & np.uint64(VERDICTS - 1)
    if classes.codes[slot] != code:
        classes.codes[slot] = code
        classes.verdicts[slot, 0], classes.verdicts[slot, 1] = _judge(line, station, steps, refuses)
    classes.effort[0] += 4 * steps
    return classes.verdicts[slot, 0], classes.verdicts[slot, 1]


@inlined
def _code_of(station: Station, steps: int) -> np.uint64:
    """Hash a station. The order of its tasks does not count if one worker does them all."""
    tasks = ordered = mixed(np.uint64(round(1 / station.pace[0])))
    alone = True
    for step in range(1, steps + 1):
        code = mixed(np.uint64(station.task[step] + 1) << np.uint64(32))
        tasks, ordered = tasks + code, mixed(ordered + code + np.uint64(station.previous[step]))
        alone &= station.previous[step] == step - 1
    return tasks if alone else ordered


@inlined
def _judge(line: LineArrays, station: Station, steps: int, refuses: bool) -> tuple[float, float]:
    classes, level = station.classes, _time_classes(line, station, steps)
    mean, deviation = mean_and_deviation(line, classes, level)
    overrun, slowest = max(mean - line.capacity, 0.0), 0
    for number in range(classes.size[level]):
        slowest = number if classes.spans[number] > classes.spans[slowest] else slowest
    peak = classes.spans[slowest] - line.capacity * line.launch_room
    if peak <= 0 or len(line.launches) == 0:
        return deviation, overrun
    if line.drift_room == 0:  # under every-product, each kind is launched once
        if refuses:
            kind = wide(classes.example[level, slowest])
            add_late_run(line, station, steps, kind, kind + 1)
        return deviation, overrun + peak
    for kind in range(len(line.kinds.shares)):
        classes.by_kind[0, kind] = classes.spans[classes.class_of[level, kind]]
    classes.effort[0] += len(line.kinds.shares) + len(line.launches)
    overrun += lag_overrun(line, classes.by_kind, wide(0), refuses)
    if refuses and overrun > 0:
        first, end = latest_run(line, classes.by_kind, wide(0))
        add_late_run(line, station, steps, first, end)
        classes.effort[0] += 2 * len(line.launches)
    return deviation, overrun


@helper
def _time_classes(line: LineArrays, station: Station, steps: int) -> int:
    """Work out the station's time for each of its classes, and return their level."""
    classes, level, pace = station.classes, wide(0), station.pace[0]
    for step in range(1, steps + 1):
        level = tell_apart(line, classes, level, station.task[step])
    count, ends, first = unsigned(classes.size[level]), classes.ends, wide(1)
    for number in range(count):
        classes.spans[number] = 0.0
    while first <= steps:
        task, step, latest = station.task[first], unsigned(first), classes.awaited
        waits, row = list_awaited(line, station, first), unsigned(line.kind_row[task])
        for number in range(count):
            start = ends[latest[0], number]
            for wait in range(1, waits):
                start = max(start, ends[latest[wait], number])
            end = start + line.kinds.times[row, classes.example[unsigned(level), number]] * pace
            ends[step, number], classes.spans[number] = end, max(classes.spans[number], end)
        for seat in range(first + 1, first + line.seat_count[task]):
            for number in range(count):
                ends[seat, number] = ends[step, number]
        first += line.seat_count[task]
    classes.effort[0] += 2 * (steps + 1) * (classes.size[level] + 4)
    return level
