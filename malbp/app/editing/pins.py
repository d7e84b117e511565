"""Pins, which `solve` is given as the stations that each task is allowed."""

import dataclasses

from malbp.app.work.state import State
from malbp.problem.errors import InputError
from malbp.problem.line import Line


def pinned_line(state: State) -> Line:
    """Return the line with each pinned task held at its station, and pinned stations closed."""
    line, plan, closed = state.needs_line(), state.needs_plan(), set(state.pinned_stations)
    for violation in state.evaluation.violations:
        if violation.station in closed and not _mended_elsewhere(state, violation.tasks):
            name = line.station_name(violation.station or 0)
            raise InputError(
                f"station {name} is pinned, but breaks a rule: {violation.message}. "
                "Mend it, or take its pin out"
            )
    station_of, numbers = plan.station_by_task(), range(1, len(plan.stations) + 1)
    tasks = []
    for task in line.tasks:
        allowed, here = task.stations or numbers, station_of.get(task.id)
        if task.id in state.pinned_tasks or here in closed:
            kept, cause = [n for n in allowed if n == here], "is pinned where it is not allowed"
        elif closed:
            kept, cause = [n for n in allowed if n not in closed], "may go only to pinned stations"
        else:
            tasks.append(task)
            continue
        if not kept:
            raise InputError(f"task {task.id} {cause}; move it, or take the pin out")
        tasks.append(dataclasses.replace(task, stations=kept))
    return line.replace(tasks=tasks, stations=len(numbers))


def _mended_elsewhere(state: State, tasks: tuple[str, ...]) -> bool:
    """Whether a broken rule involves a task at a station that the solver may change."""
    station_of = state.needs_plan().station_by_task()
    return any(station_of.get(task) not in state.pinned_stations for task in tasks)
