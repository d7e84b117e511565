"""What can be kept of today's plan, which may break any rule, as a start for the repair."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from malbp.heuristics.repair.tuning import TUNING
from malbp.kernels.arrays import (
    NOWHERE,
    STATION,
    WORKER,
    Floats,
    Ints,
    Layout,
    LineArrays,
    topological_order,
    unflatten,
)
from malbp.kernels.scoring import trimmed
from malbp.problem.plan import Plan
from malbp.search.bounds.windows import last_stations
from malbp.search.problem import Problem


def usable_rows(problem: Problem, plan: Plan) -> Layout:
    """Return a plan as a layout, less the tasks whose workers or order cannot be kept."""
    line, places = problem.arrays, plan.station_by_task()
    preds = unflatten(line.pred_start, line.preds)
    number = {task_id: task for task, task_id in enumerate(problem.ids)}
    rows: list[tuple[int, int, int]] = []
    for station, shares in enumerate(_shares(problem, plan)):
        teams: dict[int, list[int]] = {}
        for worker, tasks in enumerate(shares):
            for task in tasks:
                teams.setdefault(task, []).append(worker)
        manned = [task for task, team in teams.items() if len(team) == line.team[task]]
        listed = (i for i in plan.station_values[station].turns if i in number)
        turns = [i for i in dict.fromkeys(listed) if places[i] == station + 1]
        unattended = [number[i] for i in turns if not line.team[number[i]]]
        queues = [
            [number[i] for i in ids] for ids in problem.line.queues_for_things(turns).values()
        ]
        order = _untangled([*manned, *unattended], [*shares, *queues], preds)
        rows += [(task, station, k) for task in order for k in teams.get(task, [NOWHERE])]
    return np.array(rows, dtype=np.int32).reshape(-1, 3)


def all_rows(problem: Problem, plan: Plan) -> Layout:
    """Return a row for each place of a plan, worker by worker, numbered as in `usable_rows`."""
    rows = [
        (task, station, worker)
        for station, shares in enumerate(_shares(problem, plan))
        for worker, tasks in enumerate(shares)
        for task in tasks
    ]
    return np.array(rows, dtype=np.int32).reshape(-1, 3)


def _shares(problem: Problem, plan: Plan) -> Iterator[list[list[int]]]:
    """Yield each station's tasks by worker: the busiest first, as a smaller crew loses the last."""
    line, places = problem.arrays, plan.station_by_task()
    number = {task_id: task for task, task_id in enumerate(problem.ids) if line.team[task]}
    for station, crew in enumerate(plan.stations[: len(line.crew_limits)], 1):
        shares = [
            [number[i] for i in dict.fromkeys(ids) if i in number and places[i] == station]
            for ids in crew
        ]
        yield sorted(shares, key=lambda tasks: -line.loads[tasks].sum())


def _untangled(tasks: list[int], shares: list[list[int]], preds: list[list[int]]) -> list[int]:
    """Return the tasks in a workable order, without those that make workers wait in a circle."""

    def workable(kept: list[int]) -> list[int]:
        place = {task: i for i, task in enumerate(kept)}
        waits_for = [[place[h] for h in preds[task] if h in place] for task in kept]
        rank = [0.0] * len(kept)
        for share in shares:
            own = [place[task] for task in share if task in place]
            for turn, (earlier, later) in enumerate(pairwise(own), 1):
                waits_for[later].append(earlier)
                rank[later] = turn / len(own)
        return [kept[i] for i in topological_order(waits_for, rank)]

    while len(order := workable(tasks)) < len(tasks) <= TUNING.largest_untangled:
        without = ([other for other in tasks if other != task] for task in set(tasks) - set(order))
        tasks = max(without, key=lambda kept: len(workable(kept)))
    return order


def nearest_stations(line: LineArrays, draws: np.random.Generator) -> Ints:
    """Return stations that keep precedence, with few tasks away from home."""
    first, last = line.allowed.argmax(axis=1), last_stations(line.allowed)
    at = np.where(line.home == NOWHERE, NOWHERE, np.clip(line.home, first, last)).tolist()
    preds, succs = unflatten(line.pred_start, line.preds), unflatten(line.succ_start, line.succs)
    for task in np.flatnonzero(line.home == NOWHERE).tolist():
        at[task] = max([int(first[task]), *(at[h] for h in preds[task])])

    def dragged(task: int, links: list[list[int]], station: int, sign: int) -> set[int]:
        found, waiting = {task}, [task]
        while waiting:
            for other in links[waiting.pop()]:
                if other not in found and sign * (at[other] - station) < 0:
                    found.add(other)
                    waiting.append(other)
        return found

    # Neither way of mending an arc breaks another, so one pass will do.
    broken = [(h, task) for task in range(len(at)) for h in preds[task] if at[h] > at[task]]
    for h, task in draws.permutation(broken).tolist():
        if at[h] > at[task]:
            back, on = dragged(h, preds, at[task], -1), dragged(task, succs, at[h], 1)
            pull = len(back) + draws.random() < len(on) + draws.random()
            station = at[task] if pull else at[h]
            for other in back if pull else on:
                at[other] = station
    return np.array(at, dtype=np.int32)


def crews_of(line: LineArrays, start: Layout) -> Ints:
    """Return the workers at each station of a layout that may leave some empty or overstaffed."""
    crews = line.least_crews
    np.maximum.at(crews, start[:, STATION], start[:, WORKER] + 1)
    return np.minimum(crews, line.crew_limits)


def crews_for(line: LineArrays, start: Ints, stations: Ints, workers: int, noise: Floats) -> Ints:
    """Return crews for up to `workers`: the start's, changed where the work calls for it."""
    limits, copies = line.crew_limits, line.copies
    work = np.bincount(stations, line.loads * line.team, len(limits)) / line.cycle_time / copies
    crews = trimmed(line, start, work := work + noise, workers)
    while line.workers_in(crews) > workers and (crews > line.least_crews).any():
        crews[np.where(crews > line.least_crews, work, np.inf).argmin()] -= 1
    while (room := (crews < limits) & (line.workers_in(crews) + copies <= workers)).any():
        crews[np.where(room, work - crews, -np.inf).argmax()] += 1
    return crews
