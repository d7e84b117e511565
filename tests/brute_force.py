"""The true front by trying every plan, with nothing clever to get wrong."""

import math
from dataclasses import fields
from functools import cache
from itertools import combinations, product

import pytest

from malbp import Plan, evaluate
from malbp.problem.plan import ScoredPlan

# Listed here and not taken from malbp, so that a new field stops these tests until it is handled.
KNOWN_TO_LINES = """tasks products cycle_time stations max_workers cycle_rule drift drift_share
    sequence together apart station_names planned_share name unit remarks"""
KNOWN_TO_TASKS = "id times after name stations workers needs uses time_std info"


def refuse_unknown_fields(line):
    for owner, known in ((line, KNOWN_TO_LINES), *((task, KNOWN_TO_TASKS) for task in line.tasks)):
        if unknown := {field.name for field in fields(owner)} - set(known.split()):
            raise NotImplementedError(f"enumeration does not know {', '.join(sorted(unknown))}")


@cache
def true_front(line, current=None, max_moves=None):
    """Return the non-dominated (workers, load_std, cycle_deviation), in lexicographic order."""
    plans = valid_plans(line)
    if max_moves is not None:
        plans = [plan for plan in plans if len(plan.moves_from(current)) <= max_moves]
    return front_of(plans, line.cycle_time)


def front_of(plans, cycle_time):
    points, slack = {plan.objectives for plan in plans}, 1e-9 * cycle_time
    front = []
    for point in sorted(points, key=lambda p: (p[0], round(p[1] / cycle_time, 9), p[2])):
        if not any(all(a <= b + slack for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return front


def assert_same_points(plans, points, tolerance=1e-6):
    """Assert that scored plans have exactly these objective vectors, in this order."""
    assert [plan.objectives for plan in plans] == [pytest.approx(p, abs=tolerance) for p in points]


@cache
def valid_plans(line, by_people=False):
    """Return every valid plan, scored; but one only of those that differ in no load or time.

    With `by_people`, it is one of those in which every worker has the same tasks.
    """
    refuse_unknown_fields(line)
    ids, plans = [task.id for task in line.tasks], []
    for places in product(range(line.stations), repeat=len(ids)):
        at = dict(zip(ids, places, strict=True))
        if any(at[h] > at[task.id] for task in line.tasks for h in task.after):
            continue
        sets = [frozenset(i for i in ids if at[i] == j) for j in range(line.stations)]
        if not all(sets):
            continue
        crews = every_crew if by_people else _crews
        options = [crews(line, tasks, line.crew_limit(j + 1)) for j, tasks in enumerate(sets)]
        for stations in product(*options):
            evaluation = evaluate(line, Plan(stations))
            if not evaluation.valid:  # each crew is valid, so the fault lies with these places
                break
            plans.append(ScoredPlan(stations, evaluation.load_std, evaluation.cycle_deviation))
    return plans


@cache
def every_crew(line, tasks, limit):
    """Return one valid crew for each way to share some tasks among workers, whatever the order."""
    crews = {}
    for crew in sorted(_orders(line, tasks, limit)):
        workers = [share for share in crew if share]
        if (shares := tuple(sorted(tuple(sorted(share)) for share in workers))) not in crews:
            faults = evaluate(line, Plan([workers])).violations
            if not any(fault.rule in ("cycle-time", "needs", "uses") for fault in faults):
                crews[shares] = workers
    return list(crews.values())


@cache
def _crews(line, tasks, limit):
    """Return a crew for each outcome of sharing tasks among up to `limit` workers who fit."""
    outcomes = {}
    for crew in sorted(_orders(line, tasks, limit)):
        evaluation = evaluate(line, Plan([[share for share in crew if share]]))
        if not any(v.rule in ("cycle-time", "needs", "uses") for v in evaluation.violations):
            (station,) = evaluation.stations
            loads = sorted(worker.load for worker in station.workers)
            outcomes.setdefault((*loads, *station.times.values()), station.workers)
    return [[worker.tasks for worker in workers] for workers in outcomes.values()]


@cache
def _orders(line, tasks, limit):
    """Return the workers' orders that end with any task that can be last, done by any team."""
    if not tasks:
        return {((),) * limit}
    room, crews = line.cycle_time * (1 + 1e-6), set()
    for last in tasks.difference(*(line.task(i).after for i in tasks)):
        teams = list(combinations(range(limit), line.task(last).workers))
        for crew, team in product(_orders(line, tasks - {last}, limit), teams):
            longer = [(*share, last) if k in team else share for k, share in enumerate(crew)]
            if all(math.fsum(line.loads[i] for i in longer[k]) <= room for k in team):
                crews.add(tuple(sorted(longer)))
    return crews
