"""The true front by trying every plan, with nothing clever to get wrong."""

import math
from dataclasses import fields
from functools import cache
from itertools import combinations, product

import pytest

from malbp import Plan, evaluate
from malbp.problem.plan import Station

# Listed here and not taken from malbp, so that a new field stops these tests until it is handled.
KNOWN_TO_LINES = """tasks products cycle_time stations max_workers cycle_rule drift drift_share
    sequence together apart station_names planned_share name unit remarks closed_names
    worker_limits station_limits copies orders"""
KNOWN_TO_TASKS = """id times after name stations workers needs uses time_std info occupies amounts
    when take_rate"""
FAULTS_OF_A_STATION = ("cycle-time", "needs", "uses", "worker_limits", "station_limits")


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
    plans = []
    for at in _places(line, {}):
        sets = [frozenset(i for i in at if at[i] == j) for j in range(line.stations)]
        if not all(sets):
            continue
        crews = every_crew if by_people else _crews
        options = [
            crews(line, tasks, line.crew_limit(j), _first_alike(line, j))
            for j, tasks in enumerate(sets, 1)
        ]
        for stations in product(*options):
            evaluation = evaluate(line, plan := Plan(stations))
            if not evaluation.valid:  # each crew is valid, so the fault lies with these places
                break
            plans.append(evaluation.scored(plan))
    return plans


def _places(line, at):
    """Yield each way to give the tasks that are left a station that keeps precedence."""
    if len(at) == len(line.tasks):
        yield at
        return
    for station in range(line.stations):
        more = {**at, line.tasks[len(at)].id: station}
        if all(more.get(h, 0) <= more[i] for i in more for h in line.task(i).after):
            yield from _places(line, more)


def _first_alike(line, number):
    kinds = [(line.copies_at(j), line.station_limits_at(j)) for j in range(1, number + 1)]
    return kinds.index(kinds[-1]) + 1


@cache
def every_crew(line, tasks, limit, number=1):
    """Return one valid crew for each way to share some tasks among workers, whatever the order."""
    crews = {}
    for crew in _stations(line, tasks, limit, number):
        shares = tuple(sorted(tuple(sorted(share)) for share in crew))
        if shares not in crews and _schedule(line, crew, number):
            crews[shares] = crew
    return list(crews.values())


@cache
def _crews(line, tasks, limit, number):
    """Return a crew for each outcome of sharing tasks among up to `limit` workers who fit."""
    outcomes = {}
    for crew in _stations(line, tasks, limit, number):
        if station := _schedule(line, crew, number):
            loads = sorted(worker.load for worker in station.workers)
            outcomes.setdefault((*loads, *station.times.values()), crew)
    return list(outcomes.values())


def _schedule(line, crew, number):
    """Return the timing of a crew at this station of the line, if it is valid there."""
    evaluation = evaluate(line, Plan([*[[]] * (number - 1), crew]))
    if not any(fault.rule in FAULTS_OF_A_STATION for fault in evaluation.violations):
        return evaluation.stations[-1]


def _stations(line, tasks, limit, number):
    orders = _orders(line, tasks, limit, line.copies_at(number))
    for (crew, _), turns in sorted(orders.items()):
        yield Station([share for share in crew if share], turns=turns)


@cache
def _orders(line, tasks, limit, copies):
    """Return the orders that end with any task that can be last, done by any team.

    The keys are the workers' orders and each thing's, and the values are turns that give those.
    """
    if not tasks:
        return {(((),) * limit, ()): ()}
    room, found = line.cycle_time * copies * (1 + 1e-6), {}
    for last in sorted(tasks.difference(*(line.task(i).after for i in tasks))):
        task, earlier = line.task(last), _orders(line, tasks - {last}, limit, copies)
        for (crew, _), turns in earlier.items():
            turns = (*turns, last) if task.takes_a_turn else turns
            taken = [(thing, i) for i in turns for thing in line.task(i).occupies]
            queues = tuple(sorted(taken, key=lambda pair: pair[0]))
            for team in combinations(range(limit), task.workers):
                longer = [(*share, last) if k in team else share for k, share in enumerate(crew)]
                if all(math.fsum(line.loads[i] for i in longer[k]) <= room for k in team):
                    found.setdefault((tuple(sorted(longer)), queues), turns)
    return found
