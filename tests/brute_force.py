"""The true front by trying every plan, with nothing clever to get wrong."""

import math
from functools import cache
from itertools import permutations, product

import pytest

from malbp import Plan, evaluate


@cache
def true_front(line, current=None, max_moves=None):
    """Return the non-dominated (workers, load_std, cycle_deviation), in lexicographic order."""
    points = set()
    for plan in _plans(line):
        if max_moves is not None and len(plan.moves_from(current)) > max_moves:
            continue
        evaluation = evaluate(line, plan)
        if evaluation.valid:
            points.add(evaluation.objectives)
    slack = 1e-9 * line.cycle_time
    front = []
    for point in sorted(points, key=lambda p: (p[0], round(p[1] / line.cycle_time, 9), p[2])):
        if not any(all(a <= b + slack for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return front


def assert_same_points(plans, points, tolerance=1e-6):
    """Assert that scored plans have exactly these objective vectors, in this order."""
    assert [plan.objectives for plan in plans] == [pytest.approx(p, abs=tolerance) for p in points]


def _plans(line):
    ids = [task.id for task in line.tasks]
    for places in product(range(line.stations), repeat=len(ids)):
        at = dict(zip(ids, places, strict=True))
        if any(at[h] > at[task.id] for task in line.tasks for h in task.after):
            continue
        sets = [tuple(i for i in ids if at[i] == j) for j in range(line.stations)]
        options = [_crews(line, tasks, line.crew_limit(j + 1)) for j, tasks in enumerate(sets)]
        yield from map(Plan, product(*options))


@cache
def _crews(line, tasks, limit):
    """Return every way to share and order tasks among up to `limit` workers who each fit."""
    crews = set()
    for order in permutations(tasks):
        if any(h in order[n:] for n, i in enumerate(order) for h in line.task(i).after):
            continue
        for owners in product(range(limit), repeat=max(len(order) - 1, 0)):
            shares = [[] for _ in range(limit)]
            for task_id, worker in zip(order, (0, *owners), strict=False):
                shares[worker].append(task_id)
            crews.add(tuple(sorted(tuple(share) for share in shares if share)))
    room = line.cycle_time * (1 + 1e-6)
    return [
        crew
        for crew in sorted(crews)
        if crew and all(math.fsum(line.loads[i] for i in share) <= room for share in crew)
    ]
