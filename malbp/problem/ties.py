"""Rules that are drawn from today's plan, for a line whose precedence is not fully known."""

import dataclasses
from collections.abc import Collection
from itertools import pairwise

from malbp.problem.limits import MAX_STATIONS
from malbp.problem.line import Line
from malbp.problem.plan import Plan

SPARE_STATIONS = 3  # allowed past the line's end, so that a longer line can be offered as a remedy


def tied_to_today(
    line: Line, today: Plan, move_window: int | None = None, frozen: Collection[int] = ()
) -> Line:
    """Return the line with each task kept near today's station, and none in or out of a frozen one.

    A task that today's plan lacks may be at any station that is not frozen.
    """
    homes, tasks = today.station_by_task(), []
    last = (line.stations or len(today.stations)) + SPARE_STATIONS
    for task in line.tasks:
        home, stations = homes.get(task.id), range(1, last + 1)
        if home is not None and move_window is not None:
            stations = range(max(home - move_window, 1), min(home + move_window, last) + 1)
        allowed = [j for j in stations if (j == home if home in frozen else j not in frozen)]
        allowed = [j for j in allowed if j in task.stations or not task.stations]
        # An empty list would allow every station, so "none" is one that no line has.
        tasks.append(dataclasses.replace(task, stations=allowed or [MAX_STATIONS + 1]))
    return line.replace(tasks=tasks)


def arcs_of_order(today: Plan) -> list[tuple[str, str]]:
    """Return each task with the one that its worker does next.

    Between two stations of one worker each, the chain runs on.
    """
    arcs = [arc for crew in today.stations for tasks in crew for arc in pairwise(tasks)]
    for before, after in pairwise(today.stations):
        if len(before) == len(after) == 1 and before[0] and after[0]:
            arcs.append((before[0][-1], after[0][0]))
    return [(first, second) for first, second in arcs if first != second]
