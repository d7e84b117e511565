import random

import pytest

from malbp import Line, Plan, Task, evaluate
from malbp.evaluation.evaluator import held_time
from tests.brute_force import true_front
from tests.support import (
    benchmark_json,
    benchmark_line,
    independent_judge,
    needs_data,
    random_plan,
    tiny_line,
)

LIFT = Line(
    tasks=[
        Task("prepare", {"A": 3}, needs={"trade": "fitter"}, uses=["roof"]),
        Task("lift", {"A": 2}, workers=2, uses=["roof"]),
        Task("carry", {"A": 1}, workers=2),
        Task("wire", {"A": 4}, ["prepare"], needs={"trade": "electrician"}),
    ],
    products={"A": 1},
    cycle_time=20,
    stations=1,
    max_workers=3,
)


def test_a_team_starts_when_all_its_workers_are_free():
    """The electrician waits 3 for the lift, which is load for both."""
    evaluation = evaluate(LIFT, Plan([[["prepare", "lift", "carry"], ["lift", "carry", "wire"]]]))
    fitter, electrician = evaluation.stations[0].workers
    assert evaluation.valid
    assert (evaluation.start["lift"], evaluation.end["wire"]) == ({"A": 3}, {"A": 10})
    assert (fitter.load, fitter.waiting, fitter.traits) == (6, 0, {"trade": "fitter"})
    assert (electrician.load, electrician.waiting) == (7, 3)
    assert LIFT.work == 13
    assert evaluation.handoffs == ()


def test_a_handoff_is_a_wait_for_a_colleagues_task():
    plan = Plan([[["prepare", "lift", "carry"], ["wire", "lift", "carry"]]])
    assert evaluate(LIFT, plan).handoffs == ("wire",)


@pytest.mark.parametrize(
    ("crew", "rule", "tasks", "message"),
    [
        ("prepare lift carry|carry wire", "assignment", "lift", "needs 2 workers, but has 1"),
        ("prepare lift lift carry|carry wire", "assignment", "lift", "2 different workers"),
        ("prepare lift carry|lift carry wire|lift", "assignment", "lift", "but has 3"),
        ("prepare lift carry|carry lift wire", "precedence", "lift carry", "waits for worker 2"),
        ("prepare lift carry wire|lift carry", "needs", "prepare wire", "fitter for task prepare"),
        ("prepare|lift carry|lift carry wire", "uses", "prepare lift", "use roof, but no one"),
    ],
)
def test_evaluate_names_the_broken_floor_rule(crew, rule, tasks, message):
    plan = Plan([[share.split() for share in crew.split("|")]])
    (violation,) = evaluate(LIFT, plan).violations
    assert (violation.rule, violation.tasks, violation.station) == (rule, tuple(tasks.split()), 1)
    assert message in violation.message


def test_drift_limits_the_lag_of_a_run_across_the_end_of_the_sequence():
    """In A B B A, two units of 13 come in a row: 6 late at a cycle of 10, and 5 late at 10.5."""
    line = Line(tasks=[Task("a", {"A": 13, "B": 6})], products={"A": 1, "B": 1}, cycle_time=10)
    plan = Plan([[["a"]]])
    assert evaluate(line.replace(drift=3), plan).valid
    assert evaluate(line.replace(drift=6, sequence=list("ABBA")), plan).valid
    line = line.replace(drift=5, sequence=list("ABBA"))
    evaluation = evaluate(line, plan)
    assert "runs 6 late after 2 launches in a row" in evaluation.violations[0].message
    assert held_time(line, evaluation.stations[0]) == 10.5
    (violation,) = evaluate(line.replace(drift=99, sequence=list("AAB")), plan).violations
    assert "on average over the sequence" in violation.message


def test_held_time_is_the_least_cycle_time_that_passes():
    for seed in range(60):
        line = tiny_line(seed, drift=True)
        plan = random_plan(line, seed)
        held = max(held_time(line, station) for station in evaluate(line, plan).stations)
        for factor in (1, 1 - 1e-8) if held else ():
            violations = evaluate(line.replace(cycle_time=held * factor), plan).violations
            assert any(v.rule == "cycle-time" for v in violations) == (factor < 1)


def damaged(plan, rng):
    """Return a plan with one entry moved, dropped or repeated."""
    stations = [[list(tasks) for tasks in crew] for crew in plan.stations]
    shares = [tasks for crew in stations for tasks in crew]
    source, target = rng.choice(shares), rng.choice(shares)
    task_id, how = rng.choice(source), rng.choice(["move"] * 4 + ["drop", "repeat"])
    if how != "repeat":
        source.remove(task_id)
    if how != "drop":
        target.insert(rng.randint(0, len(target)), task_id)
    return Plan(stations)


def as_json(line):
    """Return what the judge reads, without going through malbp's own writer."""
    tasks = [{**vars(task), "times": dict(task.times)} for task in line.tasks]
    limits = [line.crew_limit(j + 1) for j in range(line.stations)]
    fields = {key: value for key, value in vars(line).items() if key != "orders"}
    return {**fields, "tasks": tasks, "max_workers": limits}


@needs_data
def test_evaluate_agrees_with_the_independent_judge(seeds=150):
    """On the verdict for valid and damaged plans, and on the objectives of the valid ones."""
    judge, verdicts = independent_judge(), []
    for seed in range(seeds):
        line = tiny_line(seed, rules=seed % 3 == 0, floor=True, drift=seed % 2)
        line = line.replace(cycle_time=line.cycle_time * 1.5)
        for attempt in range(10):
            plan = random_plan(line, attempt)
            for tried in (plan, damaged(plan, random.Random(attempt))):
                evaluation = evaluate(line, tried)
                verdicts.append(evaluation.valid)
                try:
                    point = judge.score(as_json(line), tried.stations)
                except judge.Fault:
                    assert not evaluation.valid
                else:
                    assert evaluation.valid
                    assert evaluation.objectives == pytest.approx(point)
    assert 0.1 < sum(verdicts) / len(verdicts) < 0.9


@needs_data
@pytest.mark.parametrize("name", ["rules-small-01-mertens", "drift-small-01-mertens"])
def test_brute_force_finds_the_reference_front(name):
    plans = benchmark_json(f"{name}.best")["plans"]
    said = sorted((p["workers"], p["load_std"], p["cycle_deviation"]) for p in plans)
    assert true_front(benchmark_line(name)) == [pytest.approx(p, abs=1e-5) for p in said]
