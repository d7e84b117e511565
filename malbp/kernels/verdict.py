"""The last word on a station as it stands: its term of (4), and its overrun.

That is what its own times say, unless they are those of an averaged book.
"""

from malbp.kernels.arrays import LineArrays
from malbp.kernels.classes import HEAVIEST, mean_and_deviation, tell_apart
from malbp.kernels.compiler.jit import helper, inlined, unsigned, wide
from malbp.kernels.lag import lag_overrun
from malbp.kernels.station import Station, deviation_of, overrun_of

NUMBERS_A_STEP = 40  # handled for classes in the time that it takes to place a task


@inlined
def station_deviation(line: LineArrays, station: Station, steps: int) -> float:
    if line.is_averaged:
        level = _time_classes(line, station, wide(steps))
        return mean_and_deviation(line, station.classes, level)[1]
    return deviation_of(line, station.spans, steps)


@inlined
def station_overrun(line: LineArrays, station: Station, steps: int) -> float:
    return station_verdict(line, station, steps)[1]


@inlined
def station_verdict(line: LineArrays, station: Station, steps: int) -> tuple[float, float]:
    """Return the deviation and the overrun."""
    if line.is_averaged:
        return _book_verdict(line, station, wide(steps), False)
    return deviation_of(line, station.spans, steps), overrun_of(line, station.spans, steps)


@inlined
def keeps_book(line: LineArrays, station: Station, steps: int) -> bool:
    """Whether a station that `fits` does so for the whole book too, if there is one."""
    if not line.is_averaged or station.spans[steps, HEAVIEST] <= line.capacity:
        return True
    if len(line.launches) == 0 and _in_series(station, steps):  # then the mean of times is exact
        return True
    return _book_verdict(line, station, wide(steps), True)[1] == 0


@inlined
def class_steps(station: Station) -> float:
    """Return the steps that classes have taken since the last call."""
    effort, station.classes.effort[0] = station.classes.effort[0], 0.0
    return effort / NUMBERS_A_STEP


@inlined
def list_awaited(line: LineArrays, station: Station, first: int) -> int:
    """Write the steps that a placed task waits for, given its first. Return how many they are."""
    task, awaited, count = station.task[first], station.classes.awaited, wide(0)
    for step in range(first, first + line.seat_count[task]):
        awaited[count] = station.previous[step]
        count += 1
    for arc in range(line.pred_start[task], line.pred_start[task + 1]):
        awaited[count] = station.step_of[line.preds[arc]]
        count += awaited[count] > 0
    for entry in range(line.thing_start[task], line.thing_start[task + 1]):
        awaited[count] = station.displaced[entry]
        count += 1
    return count


@inlined
def _in_series(station: Station, steps: int) -> bool:
    series = True
    for step in range(1, steps + 1):
        series &= station.previous[step] == step - 1
    return series


@helper
def _book_verdict(
    line: LineArrays, station: Station, steps: int, any_will_do: bool
) -> tuple[float, float]:
    classes, level = station.classes, _time_classes(line, station, steps)
    mean, deviation = mean_and_deviation(line, classes, level)
    overrun, peak = max(mean - line.capacity, 0.0), 0.0
    for number in range(classes.size[level] if len(line.launches) else 0):
        peak = max(peak, classes.spans[number] - line.capacity * line.launch_room)
    if peak == 0 or line.drift_room == 0:
        return deviation, overrun + peak
    if any_will_do and (overrun > 0 or peak > line.capacity * line.drift_room):
        return deviation, peak
    for kind in range(len(line.kinds.shares)):
        classes.by_kind[0, kind] = classes.spans[classes.class_of[level, kind]]
    classes.effort[0] += len(line.kinds.shares) + len(line.launches)
    return deviation, overrun + lag_overrun(line, classes.by_kind, wide(0), any_will_do)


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
