"""Quick proofs that tasks cannot keep the limits on amounts, or all have their turn."""

import numpy as np

from malbp.kernels.arrays import limited_amounts
from malbp.problem.assumptions import Assumption, assumes
from malbp.problem.rounding import figure, readable
from malbp.search.bounds.bin_packing import cycles_for
from malbp.search.bounds.measures import shares_of, things
from malbp.search.bounds.stations import stations_by_amount
from malbp.search.bounds.workers import units_needed
from malbp.search.obstacles.cause import Cause
from malbp.search.problem import Problem


def oversized_tasks(problem: Problem) -> list[Cause]:
    """Name the tasks that are over a limit all by themselves."""
    line, copies, causes = problem.arrays, int(problem.arrays.copies.max()), []
    shared = f", even shared among {copies} copies" * (copies > 1)
    for number, name in enumerate(limited_amounts(problem.line)):
        amounts = line.amounts[:, number]
        over_a_worker = (amounts > line.worker_limits[number] * copies) & (line.team > 0)
        over_a_station = amounts > line.station_limits[:, number].max()
        for over, holder, limits in (
            (over_a_worker, f"a worker{shared}", problem.line.worker_limits),
            (over_a_station, "any station", problem.line.station_limits),
        ):
            if ids := tuple(problem.ids[task] for task in np.flatnonzero(over)):
                own = (problem.line.task(i).amounts[name] for i in ids)
                limit, *figures = readable(float(np.max(limits[name])), *own)
                each = ", ".join(map("task {} has {}".format, ids, figures))
                text = f"too much {name} for {holder}: {each}, and the limit is {limit}"
                causes.append(Cause(text, ids))
    return causes


@assumes(Assumption.WORK_ADDS_UP)
def crowded_workers(problem: Problem) -> str | None:
    line = problem.arrays
    for name, limit in problem.line.worker_limits.items():
        number = limited_amounts(problem.line).index(name)
        sizes = shares_of(line.amounts[:, [number]], line.worker_limits[[number]])
        if (needed := cycles_for(line, sizes, line.team)) > max(
            problem.most_workers, line.team.max()
        ):
            total = sum(task.amounts.get(name, 0) * task.workers for task in problem.line.tasks)
            return (
                f"too much {name}: at {figure(limit)} for a worker, the tasks' {figure(total)} "
                f"takes {needed} workers, and the limit is {problem.most_workers}"
            )
    return None


@assumes(Assumption.WORK_ADDS_UP)
def crowded_stations(problem: Problem) -> str | None:
    line, stations = problem.arrays, len(problem.arrays.copies)
    for number, needed in stations_by_amount(line, np.ones_like(line.team)):
        if needed > stations:
            name = limited_amounts(problem.line)[number]
            limits = (problem.line.station_limits_at(j + 1)[name] for j in range(stations))
            total, room = problem.line.amounts_of(problem.ids)[name], sum(limits)
            text = "too much {}: the tasks have {}, and the stations have room for {}"
            whole = ", but not in whole tasks" * (total <= room)
            return text.format(name, *readable(total, room)) + whole
    return None


@assumes(Assumption.WORK_ADDS_UP)
def busy_things(problem: Problem) -> Cause | None:
    line = problem.arrays
    for thing in things(line):
        if (needed := units_needed(line, thing)) > line.copies.sum():
            names = dict.fromkeys(
                name for i in problem.ids for name in problem.line.task(i).occupies
            )
            text = (
                f"the tasks that occupy {list(names)[thing.number]} need {needed} stations to "
                f"take their turns, and the line has {stations_with_copies(problem)}"
            )
            return Cause(text, tuple(problem.ids[task] for task in np.flatnonzero(thing.demand)))
    return None


def stations_with_copies(problem: Problem) -> str:
    copies = problem.arrays.copies
    return f"{copies.sum()}{', counting copies' * int(copies.max() > 1)}"
