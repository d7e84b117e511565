"""Turns for a plan whose tasks were moved by hand."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from malbp.problem.line import Line
from malbp.problem.plan import Plan, Station


def with_fitting_turns(line: Line, plan: Plan) -> Plan:
    """Return the plan with the turns that its stations need, as like its own as can be.

    An unattended task is placed at a station by being in its turns, and leaves any worker's list
    for them. Turns that are no longer needed go. The others keep their order, unless that would
    be a deadlock, and a missing one comes where its task could start. So no deadlock is left that
    other turns would mend.
    """
    unattended = {task.id for task in line.tasks if not task.workers}
    stations = []
    for old in plan.station_values:
        station = old.with_crew([[i for i in ids if i not in unattended] for ids in old])
        manned = {i for ids in station for i in ids if i in line.loads}
        tasks = [i for i in old.tasks if i in manned or i in unattended]
        needed = {i for i in tasks if line.task(i).takes_a_turn}
        kept = [i for i in dict.fromkeys(old.turns) if i in needed]
        order = _working_order(line, station, tasks, kept) if needed else []
        turns = nearest_turns(line, [i for i in order if i in needed], kept)
        stations.append(station.with_turns(turns))
    return Plan(stations).on(line)


def _working_order(line: Line, station: Station, tasks: list[str], kept: list[str]) -> list[str]:
    """Take whichever task can start first, of those that jump no queue if there are any."""
    waits = {i: set(line.task(i).after).intersection(tasks) for i in tasks}
    for ids in station:
        for earlier, later in pairwise(filter(waits.__contains__, ids)):
            waits[later].add(earlier)
    sorter, ahead = TopologicalSorter(waits), _ahead_of_each(line, kept)
    try:
        sorter.prepare()
    except CycleError:  # the workers' own orders are at fault
        return list(dict.fromkeys((*kept, *tasks)))
    position = {task_id: place for place, task_id in enumerate(tasks)}
    end: dict[str, float] = {}
    free: dict[str, float] = {}  # by thing

    def start(task_id: str) -> float:
        things = (free.get(thing, 0.0) for thing in line.task(task_id).occupies)
        return max([0.0, *things, *map(end.__getitem__, waits[task_id])])

    ready: list[str] = []
    while ready := [*ready, *sorter.get_ready()]:
        in_turn = [i for i in ready if ahead.get(i, set()) <= end.keys()]
        task_id = min(in_turn or ready, key=lambda i: (start(i), position[i]))
        end[task_id] = start(task_id) + line.loads[task_id]
        free |= dict.fromkeys(line.task(task_id).occupies, end[task_id])
        ready.remove(task_id)
        sorter.done(task_id)
    return list(end)


def nearest_turns(line: Line, turns: Sequence[str], model: Sequence[str]) -> list[str]:
    """Return turns with the same queue for each thing, and otherwise in the order of `model`."""
    ahead, listed = _ahead_of_each(line, turns), dict[str, None]()
    kept = dict.fromkeys(filter(ahead.__contains__, model))
    left = [*(i for i in turns if i not in kept), *kept]
    while left:
        task_id = next(i for i in left if ahead[i] <= listed.keys())
        listed[task_id] = None
        left.remove(task_id)
    return list(listed)


def _ahead_of_each(line: Line, turns: Sequence[str]) -> dict[str, set[str]]:
    """Return the tasks that have one of each task's things just before it."""
    ahead: dict[str, set[str]] = {task_id: set() for task_id in turns}
    for queue in line.queues_for_things(turns).values():
        for earlier, later in pairwise(queue):
            ahead[later].add(earlier)
    return ahead
