"""The repair alone, with no method behind it."""

import random

import pytest

from malbp import Plan, evaluate
from malbp.heuristics.repair.search import Repair
from malbp.problem.changes import reassignments
from malbp.search.budget import Budget
from malbp.search.obstacles.checks import obstacle
from malbp.search.problem import Problem
from tests.brute_force import valid_plans
from tests.support import random_plan, simple_line, tiny_line


def repaired(line, current, workers, enough, evaluations=200_000, threads=1, by_person=False):
    plans = []
    repair = Repair(Problem(line, current=current, max_moves=len(line.tasks)), workers, by_person)
    repair.search(Budget(evaluations=evaluations, threads=threads), enough, plans.append)
    assert all(evaluate(line, plan).valid and plan.workers <= workers for plan in plans)
    return plans


@pytest.mark.parametrize("seed", range(45))
def test_it_finds_the_fewest_moves_under_every_rule(seed):
    line = tiny_line(seed, seed % 2 == 1, most_tasks=5, floor=seed % 3 == 1, drift=seed % 5 == 2)
    current, truth = Plan(random_plan(line, seed).stations[::-1]), valid_plans(line)
    if not truth:
        assert obstacle(Problem(line)) or not repaired(line, current, line.stations, 0, 2000)
    for workers in {plan.workers for plan in truth}:
        least = min(len(plan.moves_from(current)) for plan in truth if plan.workers <= workers)
        assert len(repaired(line, current, workers, least)[-1].moves_from(current)) == least


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_fewest_reassignments_then_moves_under_every_rule(seed):
    line = tiny_line(seed, seed % 2 == 1, most_tasks=5, floor=seed % 3 == 1, drift=seed % 5 == 2)
    current = random_plan(line.replace(stations=line.stations + (seed % 4 == 0)), seed)
    most_moves = 2 if seed % 3 == 0 else len(line.tasks)

    def changes(plan):
        return reassignments(current, plan), len(plan.moves_from(current))

    truth = [plan for plan in valid_plans(line, by_people=True) if changes(plan)[1] <= most_moves]
    for workers in {plan.workers for plan in truth}:
        least, plans = min(changes(plan) for plan in truth if plan.workers <= workers), []
        repair = Repair(Problem(line, current=current, max_moves=most_moves), workers, True)
        repair.search(Budget(evaluations=10**6), least[0], plans.append)
        if changes(plans[-1]) != least:
            repair.break_ties(Budget(), plans.append)
        assert all(evaluate(line, plan).valid and plan.workers <= workers for plan in plans)
        assert changes(plans[-1]) == least


def test_overrun_by_waiting_is_mended_by_order_alone():
    times, after = {"a": 5, "b": 5, "c": 5, "d": 5}, {"d": "b"}
    line = simple_line(times, after, cycle_time=10, stations=1, max_workers=2)
    plan = repaired(line, Plan([[["a", "b"], ["d", "c"]]]), 2, 0, by_person=True)[-1]
    assert sorted(plan.stations[0]) == [("b", "a"), ("c", "d")]


def test_smaller_crew_may_lose_its_busiest_worker():
    """One long task is passed on, rather than three short ones."""
    times = {"long": 6, "a": 1, "b": 1, "c": 1, "d": 2, "e": 2}
    line = simple_line(times, cycle_time=9, stations=1, max_workers=3)
    current = Plan([[["long"], ["a", "b", "c"], ["d", "e"]]])
    assert reassignments(current, repaired(line, current, 2, 1, by_person=True)[-1]) == 1


@pytest.mark.parametrize("by_person", [False, True])
def test_it_puts_a_full_line_back_the_same_way_on_any_threads(by_person):
    """Twenty workers have no idle time at all, and five tasks are displaced."""
    rng, times, crews = random.Random(1), {}, [[[], []] for _ in range(10)]
    for tasks in (tasks for crew in crews for tasks in crew):
        cuts = [0, *sorted(rng.sample(range(1, 1000), 3)), 1000]
        for part in range(4):
            tasks.append(f"t{len(times)}")
            times[tasks[-1]] = cuts[part + 1] - cuts[part]
    for station in range(5):
        crews[9 - station][0].append(crews[station][1].pop())
    line, current = simple_line(times, cycle_time=1000, stations=10, max_workers=2), Plan(crews)
    plans = repaired(line, current, 20, 5, by_person=by_person)
    assert len(plans[-1].moves_from(current)) == 5
    assert not by_person or reassignments(current, plans[-1]) == 5
    assert repaired(line, current, 20, 5, threads=2, by_person=by_person) == plans
