"""Quick proofs that a line has no plan, each with its cause in words."""

import numpy as np

from malbp.kernels.arrays import NOWHERE, LineArrays
from malbp.search.bounds import worker_bound
from malbp.search.problem import Problem
from malbp.search.windows import ROUNDING, binding_rows, measures, station_windows


def obstacle(problem: Problem) -> str | None:
    """Return why there is no plan, if a quick argument proves it."""
    checks = (
        _empty_station,
        long_task,
        _capacity,
        group_conflict,
        _windows,
        _forced_moves,
        _packing,
    )
    return next(filter(None, (check(problem) for check in checks)), None)


def _empty_station(problem: Problem) -> str | None:
    tasks, stations = problem.arrays.allowed.shape
    if stations > tasks:
        return f"there are more stations ({stations}) than tasks ({tasks}), and each needs a task"
    if stations > problem.goal.limits[0]:
        return f"{stations} stations need more workers than the limit of {problem.goal.workers}"
    return None


def long_task(problem: Problem) -> str | None:
    line = problem.arrays
    longest = measures(line).max(axis=1)
    task = int(longest.argmax())
    if longest[task] <= line.capacity * (1 + ROUNDING):
        return None
    row = binding_rows(line.rows)[measures(line)[task].argmax()]
    product = list(problem.line.products)[row.argmax()]
    how = f" for product {product}" if row.max() == 1 else " on average"
    return (
        f"task {problem.ids[task]} takes {longest[task]:.10g}{how * (len(line.shares) > 1)}, "
        f"longer than the cycle time of {line.cycle_time:.10g}"
    )


def _capacity(problem: Problem) -> str | None:
    line = problem.arrays
    work, workers = measures(line).sum(axis=0).max(), problem.most_workers
    if work <= workers * line.capacity * (1 + ROUNDING):
        return None
    return (
        f"too little capacity: the work takes {work:.10g}, and the {workers} workers allowed "
        f"have {workers * line.cycle_time:.10g} in a cycle"
    )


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


def _windows(problem: Problem) -> str | None:
    line, ids = problem.arrays, problem.ids
    stations = len(line.crew_limits)
    if len(outside := np.flatnonzero(~line.allowed.any(axis=1))):
        return f"task {ids[outside[0]]} is allowed at none of the {stations} stations"
    if problem.windows.any(axis=1).all():
        unused = np.flatnonzero(~problem.windows.any(axis=0))
        return f"no task can be at station {unused[0] + 1}" if len(unused) else None
    chain, needed = longest_chain(line)
    if needed > stations:
        names = [ids[task] for task in chain]
        shown = names if len(names) <= 12 else [*names[:6], "...", *names[-5:]]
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
            "stations with these crews"
        )
    what = "the rules and the move limit" if line.max_moves == 0 else "the rules"
    return f"{what} leave some task no station that also keeps precedence and the cycle time"


def longest_chain(line: LineArrays) -> tuple[list[int], int]:
    """Return the precedence chain that needs the most stations, and how many that is."""
    best: tuple[list[int], int] = ([], 0)
    for sizes in measures(line).T.tolist():
        reached: list[tuple[int, float, int]] = []  # station, end within it, and the task before
        for task, size in enumerate(sizes):
            preds = line.preds[line.pred_start[task] : line.pred_start[task + 1]].tolist()
            station, end, before = max(((*reached[h][:2], h) for h in preds), default=(1, 0.0, -1))
            fits = end + size <= line.capacity * (1 + ROUNDING)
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
