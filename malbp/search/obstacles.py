"""Quick proofs that a line has no plan, each with its cause in words."""

import numpy as np

from malbp.evaluation.cycle import lateness
from malbp.kernels.arrays import NOWHERE, Floats, LineArrays
from malbp.search.bounds import Stretches, heads_by_value, units_needed, worker_bound
from malbp.search.measures import ROUNDING, binding_rows, resources, task_sizes
from malbp.search.problem import Problem
from malbp.search.windows import station_windows

MOST_SHOWN = 12  # tasks in a message


def obstacle(problem: Problem) -> str | None:
    """Return why there is no plan, if a quick argument proves it."""
    checks = (
        _empty_station,
        impossible_task,
        _capacity,
        group_conflict,
        _teams_and_zones,
        _heads,
        _windows,
        _forced_moves,
        _packing,
        _crowded_stretch,
    )
    return next(filter(None, (check(problem) for check in checks)), None)


def shortened(names: list[str]) -> list[str]:
    """Return the names, with the middle left out if there are too many to read."""
    half = MOST_SHOWN // 2
    return names if len(names) <= MOST_SHOWN else [*names[:half], "...", *names[1 - half :]]


def _empty_station(problem: Problem) -> str | None:
    tasks, stations = problem.arrays.allowed.shape
    if stations > tasks:
        return f"there are more stations ({stations}) than tasks ({tasks}), and each needs a task"
    if stations > problem.goal.limits[0]:
        return f"{stations} stations need more workers than the limit of {problem.goal.workers}"
    return None


def impossible_task(problem: Problem) -> str | None:
    """Name a task that could not be done even with a station to itself."""
    line, ids = problem.arrays, problem.ids
    task, largest = int(line.team.argmax()), line.crew_limits.max()
    if line.team[task] > largest:
        return (
            f"task {ids[task]} needs {line.team[task]} workers, "
            f"and no station allows more than {largest}"
        )
    task = int(task_sizes(line).max(axis=1).argmax())
    match _excess(problem, line.times[task]):
        case str(late):
            return f"a crew that does task {ids[task]} {late}"
        case (time, how):
            return (
                f"task {ids[task]} takes {time:.10g}{how}, "
                f"longer than the cycle time of {line.cycle_time:.10g}"
            )
    return None


def _capacity(problem: Problem) -> str | None:
    line, workers = problem.arrays, problem.most_workers
    match _excess(problem, np.einsum("tp,t->p", line.times, line.team) / workers):
        case str(late):
            return (
                f"too little capacity: with the work shared evenly among the {workers} workers "
                f"allowed, each {late}"
            )
        case (time, how):
            return (
                f"too little capacity: the work takes {time * workers:.10g}"
                f"{how * (len(line.rows) > 1)}, and the {workers} workers allowed "
                f"have {workers * line.cycle_time:.10g} in a cycle"
            )
    return None


def _excess(problem: Problem, times: Floats) -> tuple[float, str] | str | None:
    """Return how times by product break the cycle rule: a time and its kind, or a lateness."""
    line, products = problem.arrays, list(problem.line.products)
    rows, room = binding_rows(line.rows), line.capacity * (1 + ROUNDING)
    held = np.einsum("mp,p->m", rows, times)
    if held.max() <= room:
        return None
    if problem.line.drift is None:
        row = rows[held.argmax()]
        how = f" for product {products[row.argmax()]}" if row.max() == 1 else " on average"
        return float(held.max()), how * (len(products) > 1)
    if (mean := float((line.shares * times).sum())) > room:
        return mean, " on average" * (len(products) > 1)
    by_product = dict(zip(products, times.tolist(), strict=True))
    mean = float(np.mean([by_product[product] for product in problem.line.sequence]))
    late = lateness(problem.line, line.cycle_time, by_product)
    return late if late and mean <= room else (mean, " on average over the sequence")


def group_conflict(problem: Problem) -> str | None:
    line, ids = problem.arrays, problem.ids
    stations = len(line.crew_limits)
    for group in problem.line.apart:
        if len(group) > stations:
            return f"tasks {', '.join(group)} must be apart, on only {stations} stations"
    owners = np.repeat(np.arange(len(ids)), np.diff(line.apart_start))
    clash = (line.group[owners] == line.group[line.apart]) & (line.group[owners] != NOWHERE)
    if clash.any():
        pair = f"{ids[owners[clash][0]]} and {ids[line.apart[clash][0]]}"
        return f"rules in conflict: tasks {pair} must be both together and apart"
    return None


def _teams_and_zones(problem: Problem) -> str | None:
    for resource in resources(problem.arrays)[1:]:
        kind, number, _, supply = resource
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
            f"on them at each, and the line has {len(supply)}"
        )
    return None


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


def _windows(problem: Problem) -> str | None:
    line, ids = problem.arrays, problem.ids
    stations = len(line.crew_limits)
    if len(outside := np.flatnonzero(~line.allowed.any(axis=1))):
        return f"task {ids[outside[0]]} is allowed at none of the {stations} stations"
    largest = (line.allowed * line.crew_limits.astype(np.int8)).max(axis=1)
    for task in np.flatnonzero(line.team > largest):
        return (
            f"task {ids[task]} needs {line.team[task]} workers, "
            f"and none of its stations allows more than {largest[task]}"
        )
    if problem.windows.any(axis=1).all():
        unused = np.flatnonzero(~problem.windows.any(axis=0))
        return f"no task can be at station {unused[0] + 1}" if len(unused) else None
    chain, needed = longest_chain(line)
    if needed > stations:
        shown = shortened([ids[task] for task in chain])
        return (
            f"the precedence chain {' -> '.join(shown)} needs {needed} stations however many "
            f"work on it, and the line has {stations}"
        )
    free = line._replace(
        allowed=np.ones_like(line.allowed),
        group=np.full_like(line.group, NOWHERE),
        apart_start=np.zeros_like(line.apart_start),
        apart=line.apart[:0],
        max_moves=len(ids),
    )
    if len(homeless := np.flatnonzero(~station_windows(free).any(axis=1))):
        return (
            f"the work before and after task {ids[homeless[0]]} needs more than {stations} "
            f"stations with these crews{' and floor rules' * line.has_floor_rules}"
        )
    what = "the rules and the move limit" if line.max_moves == 0 else "the rules"
    return f"{what} leave some task no station that also keeps precedence and the cycle time"


def longest_chain(line: LineArrays) -> tuple[list[int], int]:
    """Return the precedence chain that needs the most stations, and how many that is."""
    best: tuple[list[int], int] = ([], 0)
    for sizes in task_sizes(line).T.tolist():
        reached: list[tuple[int, float, int]] = []  # station, end within it, and the task before
        for task, size in enumerate(sizes):
            preds = line.preds[line.pred_start[task] : line.pred_start[task + 1]].tolist()
            station, end, before = max(((*reached[h][:2], h) for h in preds), default=(1, 0.0, -1))
            fits = end + size <= 1
            reached.append((station, end + size, before) if fits else (station + 1, size, before))
        chain = [max(range(len(sizes)), key=reached.__getitem__)]
        while reached[chain[-1]][2] >= 0:
            chain.append(reached[chain[-1]][2])
        if reached[chain[0]][0] > best[1]:
            best = chain[::-1], reached[chain[0]][0]
    return best


def _forced_moves(problem: Problem) -> str | None:
    line = problem.arrays
    can_stay = problem.windows & (np.arange(len(line.crew_limits)) == line.home[:, None])
    forced = int((~can_stay.any(axis=1) & (line.home != NOWHERE)).sum())
    if forced > line.max_moves:
        return f"{forced} tasks cannot stay at their station, over the limit of {line.max_moves}"
    return None


def _packing(problem: Problem) -> str | None:
    needed = worker_bound(problem.arrays, problem.windows)
    if needed > problem.most_workers:
        return (
            f"too little capacity: the tasks cannot be shared among fewer than {needed} workers, "
            f"and {problem.most_workers} are allowed"
        )
    return None


def _crowded_stretch(problem: Problem) -> str | None:
    line = problem.arrays
    if not (line.has_rules or line.has_floor_rules):
        return None  # the windows have then said nearly all
    for end, needs in enumerate(Stretches(line, problem.windows)):
        room = np.cumsum(line.crew_limits[end::-1])[::-1]
        if needs is not None and len(over := np.flatnonzero(needs[:, 0] > room)):
            start = over[-1]
            where = f"station {end + 1}" if start == end else f"stations {start + 1} to {end + 1}"
            return (
                f"the tasks that can only be at {where} need {needs[start, 0]} workers, "
                f"and the limit there is {room[start]}"
            )
    return None
