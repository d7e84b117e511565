"""The goal least-change, and the ties to today's plan, against enumeration."""

import dataclasses
import os
import random

import pytest

from malbp import InputError, Plan, Status, Task, evaluate, solve
from malbp.io import read_result, write_result
from malbp.models.least_change.solver import ChangeSolver
from malbp.problem.changes import reassignments
from malbp.search.bounds.reassignments import reassignment_bound
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.brute_force import valid_plans
from tests.support import independent_judge, needs_data, random_plan, simple_line, tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "40"))
TIMES = {"a": 20, "b": 20, "c": 15, "d": 15, "e": 30}
LINE = simple_line(TIMES, cycle_time=40, stations=2, max_workers=2, station_names=["ST10", "ST20"])
TODAY = Plan([[["a", "b"], ["d", "c"]], [["e"]]]).with_people([["Ana", "Ben"], ["Cem"]])


def question(seed):
    """Today's plan held at a longer cycle time, or is drawn at random and may break any rule."""
    rng = random.Random(seed)
    old = {"rules": seed % 2, "floor": seed % 3, "drift": seed % 5 == 0}
    line = tiny_line(seed, most_tasks=5, heavy=seed % 11 < 5, **old)
    held = valid_plans(line.replace(cycle_time=line.cycle_time * rng.choice([1, 1.3, 2])))
    today = Plan(rng.choice(held).stations) if held and seed % 4 else random_plan(line, seed)
    if seed % 7 == 0 and not any(today.turns):  # a task has been dropped, and one is new
        first = line.tasks[0].id
        today = Plan([[[i.replace(first, "old") for i in w] for w in c] for c in today.stations])
    asked = {"workers": rng.choice([None, None, line.stations + rng.randint(0, 2)])}
    asked |= rng.choice([{}, {}, {}, {"max_moves": 1}, {"move_window": rng.randint(0, 1)}])
    return line, today, asked


def within(plans, today, workers=None, max_moves=None, move_window=None):
    for plan in plans:
        moves = plan.moves_from(today)
        far = move_window is not None and any(abs(b - a) > move_window for _, a, b in moves)
        too_many = max_moves is not None and len(moves) > max_moves
        if not far and not too_many and plan.workers <= (workers or plan.workers):
            yield reassignments(today, plan), plan.workers, len(moves)


@pytest.mark.filterwarnings("ignore:.*taken as dropped")
@pytest.mark.parametrize("seed", range(LINES))
def test_least_change_equals_enumeration(seed):
    line, today, asked = question(seed)
    method = ("auto", "dp", "auto", "milp", "auto", "cpsat")[seed % 6]
    result = solve(line, goal="least-change", current=today, method=method, explain=False, **asked)
    scores = list(within(valid_plans(line, by_people=True), today, **asked))
    if not scores:
        assert result.status is Status.INFEASIBLE
        return
    fewest = min(workers for _, workers, _ in scores)
    head_count = asked["workers"] or max(today.on(line).workers, fewest)
    plan = result.recommended
    found = plan.reassignments, plan.workers, len(plan.moves_from(today))
    assert found == min(score for score in scores if score[1] <= head_count)
    assert (result.status, result.head_count) == (Status.OPTIMAL, head_count)
    assert (result.reassignments_lower_bound, result.workers_lower_bound) == (found[0], fewest)
    table = {
        n: min(r for r, workers, _ in scores if workers <= n) for n in range(fewest, head_count + 1)
    }
    expected = [(n, r, r) for n, r in table.items() if r < table.get(n - 1, r + 1)]
    rows = [
        (r.plan.workers, r.reassignments, r.reassignments_lower_bound) for r in result.rebalances
    ]
    assert [row for row in rows if row[0] <= head_count] == expected


def test_quick_bound_holds_with_the_stations_that_have_no_order():
    """Today's plan held at a longer cycle time, or is drawn at random."""
    raised = 0
    for seed in range(LINES):
        line = tiny_line(
            seed, floor=seed % 3, drift=seed % 5 == 0, most_tasks=5, heavy=seed % 2 == 0
        )
        plans = valid_plans(line, by_people=True)
        held = valid_plans(line.replace(cycle_time=line.cycle_time * 1.3))
        for today in [
            random_plan(line, seed),
            *random.Random(seed).sample(held, min(len(held), 5)),
        ]:
            problem = Problem(line, current=today, max_moves=len(line.tasks))
            solver = ChangeSolver(problem)
            stuck = [j for j in range(line.stations) if solver.is_stuck(j, Budget())]
            scores = [(plan.workers, reassignments(today, plan)) for plan in plans]
            for workers in {workers for workers, _ in scores}:
                known = problem.arrays, problem.windows, solver.places, workers
                bound = reassignment_bound(*known, stuck)
                assert bound <= min(count for heads, count in scores if heads <= workers)
                raised += bound > reassignment_bound(*known)
    assert raised


@needs_data
def test_reassignments_are_counted_as_the_independent_judge_does():
    judge = independent_judge()
    for seed in range(300):
        line = tiny_line(seed, floor=True)
        today, plan = random_plan(line, seed), random_plan(line.replace(stations=2), seed + 1)
        assert reassignments(today, plan) == judge.reassignments(today.stations, plan.stations)


@pytest.mark.parametrize("goal", ["least-change", "fewest-moves"])
def test_plan_that_still_holds_comes_back_untouched(goal):
    """Ana has 40 and Ben 30, so swapping two tasks would be more even. Nobody asked for that."""
    plan = solve(LINE, goal=goal, current=TODAY).recommended
    assert (plan.stations, plan.people, plan.reassignments) == (TODAY.stations, TODAY.people, 0)


def test_fewest_moves_keeps_a_proved_balance_where_workers_have_no_names():
    result = solve(LINE, goal="fewest-moves", current=TODAY.with_people(None))
    assert (result.status, result.recommended.reassignments) == (Status.OPTIMAL, 2)


def test_head_count_rises_only_if_it_must_and_the_new_post_has_no_name():
    """At 34, a and b each need a worker of their own."""
    result = solve(LINE.replace(cycle_time=34), goal="least-change", current=TODAY)
    plan = result.recommended
    assert (result.status, result.head_count, plan.reassignments) == (Status.OPTIMAL, 4, 1)
    assert plan.people == (("Ana", "Ben"), ("Cem", None))


def test_person_left_over_takes_a_new_post_before_a_new_person_does():
    line = LINE.replace(max_workers=[1, 2])
    plan = solve(line, goal="least-change", current=TODAY).recommended
    assert sorted(plan.people[0] + plan.people[1]) == ["Ana", "Ben", "Cem"]


def test_person_with_two_posts_keeps_both_only_if_they_fit():
    today = Plan([[["a", "b"]], [["c", "d"], ["e"]]]).with_people([["Ana"], ["Ana", "Ben"]])
    assert [fault.rule for fault in evaluate(LINE, today).violations] == ["person"]
    result = solve(LINE, goal="least-change", current=today)
    assert result.recommended.people == (("Ana",), (None, "Ben"))
    assert "each post as a worker" in result.notes[0]
    slow = solve(LINE.replace(cycle_time=70), goal="least-change", current=today).recommended
    assert (slow.people, slow.heads) == (today.people, 2)


@pytest.mark.parametrize("goal", ["least-change", "fewest-moves", "recommended", "front"])
@pytest.mark.parametrize("seed", range(6))
def test_frozen_station_stays_exactly_as_it_is(goal, seed):
    line = tiny_line(40 + seed, floor=seed % 2, rules=seed % 3 == 0, most_tasks=5)
    line = line.replace(cycle_time=line.cycle_time * 1.3)
    plans = valid_plans(line, by_people=True)
    today = Plan(random.Random(seed).choice(plans).stations)
    result = solve(line, goal=goal, current=today, freeze=[1], method="dp")
    assert all(plan.stations[0] == today.stations[0] for plan in result.plans)
    assert all(evaluate(line, plan).objectives == plan.objectives for plan in result.plans)
    shares = sorted(map(sorted, today.stations[0]))
    kept = [plan for plan in plans if sorted(map(sorted, plan.stations[0])) == shares]
    assert result.workers_lower_bound == min(plan.workers for plan in kept)
    if goal == "recommended":
        best = min(plan.objectives[:2] for plan in kept)
        assert result.recommended.objectives[:2] == pytest.approx(best)
    assert result.line == line and "front" not in result.proved


def test_frozen_station_that_overruns_is_named_with_a_remedy():
    result = solve(LINE.replace(cycle_time=38), goal="least-change", current=TODAY, freeze=["ST10"])
    assert result.status is Status.INFEASIBLE and "ST10 (frozen) takes 40" in result.reason
    assert [(r.setting, r.value, r.plan.stations[0]) for r in result.remedies] == [
        ("copies", (2, 1), TODAY.stations[0]),
        ("cycle_time", 40, TODAY.stations[0]),
    ]


def test_stations_that_cannot_hold_the_demand_get_remedies():
    line = LINE.replace(cycle_time=34, max_workers=[2, 1])
    result = solve(line, goal="least-change", current=TODAY)
    assert result.status is Status.INFEASIBLE
    assert {r.setting: r.value for r in result.remedies} == {"max_workers": 2, "cycle_time": 35}


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"goal": "least-change", "current": None}, "needs current="),
        ({"move_window": 1, "current": None}, "move_window= needs current="),
        ({"move_window": -1}, "move_window must be a whole number"),
        ({"freeze": ["ST30"]}, "no station 'ST30'; the stations are ST10, ST20"),
        ({"freeze": "ST10"}, "freeze must be a list"),
        ({"freeze": [3]}, "station 3 cannot be frozen"),
        ({"freeze": [1], "weights": [1, 1, 1]}, "freeze= does not go with weights="),
        ({"goal": "least-change", "max_load_std": 1}, "takes no limit on balance"),
    ],
)
def test_bad_question_is_refused_by_name(asked, message):
    with pytest.raises(InputError, match=message):
        solve(LINE, **{"current": TODAY, **asked})


def test_result_is_saved_whole_as_format_3(tmp_path):
    tasks = [dataclasses.replace(task, info={"Part": "=1+1"}) for task in LINE.tasks]
    line = LINE.replace(tasks=[*tasks, Task("f", {"A": 5}, stations=["ST20"])], planned_share=0.9)
    result = solve(line, goal="least-change", current=TODAY, freeze=["ST10"], move_window=0)
    write_result(result, tmp_path / "result.json")
    assert read_result(tmp_path / "result.json") == result
    assert '"format": 3' in (tmp_path / "result.json").read_text()[:20]
