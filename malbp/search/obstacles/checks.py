"""Quick proofs that a line has no plan, each with its cause in words."""

import numpy as np

from malbp.evaluation.cycle import lateness
from malbp.kernels.arrays import NOWHERE, Floats
from malbp.problem.assumptions import Assumption, assumes
from malbp.problem.features.feature import named
from malbp.problem.line import TOLERANCE
from malbp.problem.rounding import readable
from malbp.search.bounds.chains import longest_chain
from malbp.search.bounds.measures import ROUNDING, binding_rows, heaviest, resources, task_sizes
from malbp.search.bounds.moves import move_bound
from malbp.search.bounds.windows import fitting_stations, station_windows
from malbp.search.bounds.workers import heads_by_value, units_needed, worker_bound
from malbp.search.obstacles.cause import Cause, all_of
from malbp.search.obstacles.limits import (
    busy_things,
    crowded_stations,
    crowded_workers,
    oversized_tasks,
    stations_with_copies,
)
from malbp.search.obstacles.ties import broken_ties, crowded_stretches, idle_ends
from malbp.search.problem import Problem


def obstacle(problem: Problem) -> str | None:
    """Return why there is no plan, if a quick argument proves it."""
    return cause.text if (cause := quick_cause(problem)) else None


def quick_cause(problem: Problem) -> Cause | None:
    """Like `obstacle`, with the tasks to blame."""
    checks = (
        _empty_station,
        impossible_tasks,
        _capacity,
        group_conflict,
        _teams_and_zones,
        busy_things,
        crowded_stations,
        crowded_workers,
        _heads,
        _windows,
        _forced_moves,
        _packing,
        _crowded_stretch,
        idle_ends,
    )
    found = next(filter(None, (check(problem) for check in checks)), None)
    return Cause(found) if isinstance(found, str) else found


@assumes(Assumption.WORK_ADDS_UP)
def _empty_station(problem: Problem) -> str | None:
    line = problem.arrays
    tasks, stations = line.allowed.shape
    if stations > tasks:
        return f"there are more stations ({stations}) than tasks ({tasks}), and each needs a task"
    closed, unattended = np.flatnonzero(line.crew_limits == 0), int((line.team == 0).sum())
    if len(closed) > unattended:
        names = [problem.line.station_name(station + 1) for station in closed.tolist()]
        return (
            f"no worker is allowed at {named('station', names)}, and each station needs a task, "
            f"but the line has {unattended or 'no'} unattended task{'s' * (unattended != 1)}"
        )
    if line.least_workers > problem.goal.limits[0]:
        built = f"{stations} stations{' and their copies' * int(line.copies.max() > 1)}"
        return f"{built} need more workers than the limit of {problem.goal.workers}"
    return None


@assumes(Assumption.WORK_ADDS_UP)
def impossible_tasks(problem: Problem) -> Cause | None:
    """Name all tasks that could not be done even with a station to themselves."""
    line, ids, causes = problem.arrays, problem.ids, []
    largest = line.crew_limits.max()
    for size in np.unique(line.team[line.team > largest]).tolist():
        tasks = tuple(ids[task] for task in np.flatnonzero(line.team == size))
        who = f"{named('task', tasks)} {'each need' if tasks[1:] else 'needs'} {size} workers"
        causes.append(Cause(f"{who}, and no station allows more than {largest}", tasks))
    return all_of([*causes, *_long_tasks(problem), *oversized_tasks(problem)])


def _long_tasks(problem: Problem) -> list[Cause]:
    line, ids, causes = problem.arrays, problem.ids, []
    sizes, copies = task_sizes(line).max(axis=1), int(line.copies.max())
    longest = heaviest(sizes, int((sizes > copies).sum())).tolist()
    excess = {ids[i]: how for i in longest if (how := _excess(problem, line.times[i] / copies))}
    for task_id, how in excess.items():
        if isinstance(how, str):
            causes.append(Cause(f"a crew that does task {task_id} {how}", (task_id,)))
    if long := {task_id: how for task_id, how in excess.items() if not isinstance(how, str)}:
        cycle, *figures = readable(line.cycle_time, *(time * copies for time, _ in long.values()))
        times = [
            f"{'unattended ' * (not problem.line.task(i).workers)}task {i} takes {time}{how}"
            for (i, (_, how)), time in zip(long.items(), figures, strict=True)
        ]
        text = f"{', '.join(times)}, {'each ' * (len(times) > 1)}longer than"
        if len(long) == len(ids) > 2:  # surely a wrong unit, which a list would only hide
            text = f"all {len(ids)} tasks are too long: even {times[-1]}, longer than"
        room = f"the cycle time of {cycle}"
        if copies > 1:
            room = f"the {copies} cycles of {cycle} that a station with {copies} copies has"
        causes.append(Cause(f"{text} {room}", tuple(long)))
    return causes


@assumes(Assumption.WORK_ADDS_UP)
def _capacity(problem: Problem) -> str | None:
    line, workers = problem.arrays, problem.most_workers
    match _excess(problem, np.einsum("tp,t->p", line.times, line.team) / workers):
        case str(late):
            return (
                f"too little capacity: with the work shared evenly among the {workers} workers "
                f"allowed, each {late}"
            )
        case (time, how):
            work, room = readable(time * workers, workers * line.cycle_time)
            return (
                f"too little capacity: the work takes {work}{how * (len(line.rows) > 1)}, "
                f"and the {workers} workers allowed have {room} in a cycle"
            )
    return None


def _excess(problem: Problem, times: Floats) -> tuple[float, str] | str | None:
    """Return how times by product break the cycle rule: a time and its kind, or a lateness."""
    line, plain = problem.arrays, problem.line.expanded
    products = list(plain.products)
    # Not the rounded capacity: the messages compare these times with the cycle time as typed.
    rows, room = binding_rows(line.rows), line.cycle_time * (1 + TOLERANCE) * (1 + ROUNDING)
    held = np.einsum("mp,p->m", rows, times)
    if held.max() <= room:
        return None
    if problem.line.drift is None:
        row = rows[held.argmax()]
        how = (
            f" for {plain.product_noun} {products[row.argmax()]}"
            if row.max() == 1
            else " on average"
        )
        return float(held.max()), how * (len(products) > 1)
    if (mean := float((line.shares * times).sum())) > room:
        return mean, " on average" * (len(products) > 1)
    by_product = dict(zip(products, times.tolist(), strict=True))
    mean = float(np.mean([by_product[product] for product in plain.sequence]))
    late = lateness(plain, line.cycle_time, by_product)
    return late if late and mean <= room else (mean, " on average over the sequence")


@assumes(Assumption.WORK_ADDS_UP)
def group_conflict(problem: Problem) -> Cause | None:
    line, ids = problem.arrays, problem.ids
    stations = len(line.crew_limits)
    for group in problem.line.apart:
        if len(group) > stations:
            text = f"tasks {', '.join(group)} must be apart, on only {stations} stations"
            return Cause(text, tuple(group))
    owners = np.repeat(np.arange(len(ids)), np.diff(line.apart_start))
    clash = (line.group[owners] == line.group[line.apart]) & (line.group[owners] != NOWHERE)
    if clash.any():
        pair = ids[owners[clash][0]], ids[line.apart[clash][0]]
        text = f"rules in conflict: tasks {' and '.join(pair)} must be both together and apart"
        return Cause(text, pair)
    return None


@assumes(Assumption.WORK_ADDS_UP)
def _teams_and_zones(problem: Problem) -> str | None:
    for resource in resources(problem.arrays)[1:]:
        kind, number, supply = (
            resource.kind,
            resource.number,
            resource.supply * problem.arrays.copies,
        )
        if (needed := units_needed(problem.arrays, resource)) <= supply.sum():
            continue
        if kind == "teams":
            return (
                f"the tasks for {number} or more workers keep {needed} such teams busy, "
                f"and the crews allowed can form {supply.sum()}"
            )
        zones = dict.fromkeys(zone for i in problem.ids for zone in problem.line.task(i).uses)
        return (
            f"the tasks that use {list(zones)[number]} need {needed} stations, with one worker "
            f"on them at each, and the line has {stations_with_copies(problem)}"
        )
    return None


@assumes(Assumption.WORK_ADDS_UP)
def _heads(problem: Problem) -> str | None:
    for heads in heads_by_value(problem.arrays):
        if sum(heads.values()) > problem.most_workers:
            needs = (problem.line.task(i).needs.items() for i in problem.ids)
            names = list(dict.fromkeys(pair for pairs in needs for pair in pairs))
            counts = ", ".join(f"{names[value][1]} {count}" for value, count in heads.items())
            return (
                f"too little capacity: by {names[min(heads)][0]}, the work needs "
                f"{sum(heads.values())} workers ({counts}), and the limit is {problem.most_workers}"
            )
    return None


@assumes(Assumption.WORK_ADDS_UP)
def _windows(problem: Problem) -> Cause | str | None:
    line, ids = problem.arrays, problem.ids
    stations = len(line.crew_limits)
    if len(outside := np.flatnonzero(~line.allowed.any(axis=1))):
        tasks = tuple(ids[task] for task in outside)
        who = f"{named('task', tasks)} {'are' if tasks[1:] else 'is'}"
        return Cause(f"{who} allowed at none of the {stations} stations", tasks)
    largest = (line.allowed * line.crew_limits.astype(np.int8)).max(axis=1)
    if len(large := np.flatnonzero(line.team > largest)):
        texts = (
            f"task {ids[task]} needs {line.team[task]} workers, "
            f"and none of its stations allows more than {largest[task]}"
            for task in large
        )
        return Cause("; ".join(texts), tuple(ids[task] for task in large))
    if len(unfit := np.flatnonzero(~(line.allowed & fitting_stations(line)).any(axis=1))):
        tasks = tuple(ids[task] for task in unfit)
        text = f"no station that is allowed has the crew, time and room for {named('task', tasks)}"
        return Cause(text, tasks)
    if problem.windows.any(axis=1).all():
        unused = np.flatnonzero(~problem.windows.any(axis=0))
        names = (problem.line.station_name(station + 1) for station in unused.tolist())
        return next((f"no task can be at station {name}" for name in names), None)
    chain, needed = longest_chain(line)
    if needed > stations:
        tasks = tuple(ids[task] for task in chain)
        text = f"the precedence chain {' -> '.join(tasks)} needs {needed} stations"
        return Cause(f"{text} however many work on it, and the line has {stations}", tasks)
    free = line._replace(
        allowed=np.ones_like(line.allowed),
        group=np.full_like(line.group, NOWHERE),
        apart_start=np.zeros_like(line.apart_start),
        apart=line.apart[:0],
        max_moves=len(ids),
    )
    if len(homeless := np.flatnonzero(~station_windows(free).any(axis=1))):
        rules = " and floor rules" if problem.line.has_floor_rules else " and rules"
        text = (
            f"the work before and after task {ids[homeless[0]]} needs more than {stations} "
            f"stations with these crews{rules * line.has_floor_rules}"
        )
        return Cause(text, (ids[homeless[0]],))
    if ties := broken_ties(problem):
        return ties
    what = "the rules and the move limit" if line.max_moves == 0 else "the rules"
    return f"{what} leave some task no station that also keeps precedence and the cycle time"


def _forced_moves(problem: Problem) -> str | None:
    line, limit = problem.arrays, problem.arrays.max_moves
    if (
        line.limits_moves
        and (forced := move_bound(line, problem.windows, problem.most_workers)) > limit
    ):
        tasks = f"{forced} task{'s' * (forced > 1)}"
        return f"at least {tasks} must change station, over the limit of {limit}"
    return None


def _packing(problem: Problem) -> str | None:
    needed = worker_bound(problem.arrays, problem.windows)
    if needed > problem.most_workers:
        return (
            f"too little capacity: the tasks cannot be shared among fewer than {needed} workers, "
            f"and {problem.most_workers} are allowed"
        )
    return None


@assumes(Assumption.WORK_ADDS_UP)
def _crowded_stretch(problem: Problem) -> Cause | None:
    line = problem.arrays
    if not (line.has_rules or line.has_floor_rules or line.crew_limits.max() > 1):
        return None  # the windows have then said nearly all
    return all_of(crowded_stretches(problem, problem.windows))
