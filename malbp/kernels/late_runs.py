"""The rows of a book's cycle rule that stations have lately broken: runs of launches.

A run is timed as one order, with the times of its launches added up, which is never longer than
they take one by one. So a few runs rule out most stations before their classes are timed.
"""

from malbp.kernels.arrays import LineArrays
from malbp.kernels.classes import RUNS
from malbp.kernels.compiler.jit import helper, unsigned, wide
from malbp.kernels.station import Station, list_awaited


@helper
def keeps_late_runs(line: LineArrays, station: Station, first: int) -> bool:
    """Time the task that has this step first. All before it must have been timed here."""
    runs, task, keeps = station.classes.runs, station.task[first], True
    launched, row = line.kinds.launched, unsigned(line.kind_row[task])
    waits, awaited = list_awaited(line, station, first), station.classes.awaited
    for run in range(RUNS):
        start = 0.0
        for wait in range(waits):
            start = max(start, runs.ends[awaited[wait], run])
        time = launched[row, runs.end[run]] - launched[row, runs.first[run]]
        finish = start + time * station.pace[0]
        for seat in range(first, first + line.seat_count[task]):
            runs.ends[unsigned(seat), run] = finish
        keeps &= finish <= runs.limit[run]
    station.classes.effort[0] += 4 * RUNS
    return keeps


@helper
def add_late_run(line: LineArrays, station: Station, steps: int, first: int, end: int) -> None:
    """Put the launches from `first` to `end - 1` in place of the oldest run."""
    runs = station.classes.runs
    run = runs.newest[0] = (runs.newest[0] + 1) % RUNS
    runs.first[run], runs.end[run] = first, end
    runs.limit[run] = ((end - first) * line.launch_room + line.drift_room) * line.capacity
    step = wide(1)
    while step <= steps:
        keeps_late_runs(line, station, step)
        step += line.seat_count[station.task[step]]
