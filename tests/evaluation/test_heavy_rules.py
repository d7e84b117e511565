"""Unattended tasks, turns, limits and copies, as the evaluator judges them."""

import pickle
import random
from collections import Counter

import pytest

from malbp import Line, Plan, Task, evaluate
from malbp.evaluation.cycle import held_time
from malbp.evaluation.turns import with_fitting_turns
from malbp.io import read_plans
from malbp.io.saved.line_json import line_to_json
from malbp.problem.changes import reassignments, reversals
from tests.brute_force import true_front
from tests.support import (
    DATA,
    benchmark_line,
    independent_judge,
    needs_data,
    random_plan,
    tiny_line,
)

LINE = Line(
    tasks=[
        Task("lift", {"A": 4}, occupies=["hoist"], amounts={"strain": 6, "rack": 1}),
        Task("turn", {"A": 3}, occupies=["hoist"], amounts={"strain": 2}),
        Task("glue", {"A": 2}, ["lift"], workers=0, amounts={"rack": 2}),
        Task("trim", {"A": 1}, ["glue"]),
        Task("test", {"A": 9}, ["trim"], workers=0),
        Task("weld", {"A": 16}, ["test"], amounts={"strain": 12}),
    ],
    products={"A": 1},
    cycle_time=10,
    stations=3,
    max_workers=[2, 0, 1],
    copies=[1, 1, 2],
    worker_limits={"strain": 6},
    station_limits={"rack": 3},
)
CREWS = [[["lift", "trim"], ["turn"]], [], [["weld"]]]
PLAN = Plan(CREWS).with_turns([["lift", "turn", "glue"], ["test"], []])


def rules(line, plan):
    return [(fault.rule, fault.station) for fault in evaluate(line, plan).violations]


def test_waits_for_a_turn_and_a_cure_and_counts_each_copy():
    """Loads are 5, 3, and 8 twice. Station times are 7, 9, and 16 over two copies."""
    evaluation = evaluate(LINE, PLAN)
    assert evaluation.violations == ()
    assert evaluation.objectives == pytest.approx((4, 4.5**0.5, 3 + 1 + 2))
    assert [evaluation.start[i]["A"] for i in ("turn", "glue", "trim")] == [4, 4, 6]
    first, _, last = evaluation.stations
    assert (first.waits["turn"].turns, first.unattended) == ({"hoist": "lift"}, ("glue",))
    assert (last.workers[0].amounts["strain"], held_time(LINE, last)) == (6, 8)
    assert evaluation.handoffs == ()  # nobody waits for a colleague's predecessor
    assert (PLAN.workers, PLAN.on(LINE).workers, evaluation.scored(PLAN).workers) == (3, 4, 4)


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({"copies": 1}, [("worker_limits", 3), ("cycle-time", 3)]),
        ({"station_limits": {"rack": [2.9, 0, 0]}}, [("station_limits", 1)]),
        ({"max_workers": [0, 1, 1]}, [("crew", 1)]),
    ],
)
def test_limits_are_judged_by_station(changes, broken):
    assert rules(LINE.replace(**changes), PLAN) == broken


@pytest.mark.parametrize(
    ("turns", "message"),
    [
        (["lift", "glue"], "its turns leave out task turn"),
        (["lift", "turn", "glue", "turn"], "its turns list task turn more than once"),
        (["lift", "turn", "glue", "trim"], "its turns list task trim, but"),
        (["lift", "turn"], "task glue is not assigned"),
        (["lift", "turn", "glue", "x"], "task x is not a task of this line"),
    ],
)
def test_wrong_turns_are_named(turns, message):
    (fault,) = evaluate(LINE, PLAN.with_turns([turns, ["test"], []])).violations
    assert message in fault.message


def test_turns_against_a_workers_order_are_a_deadlock():
    plan = Plan([[["turn", "lift", "trim"]], *CREWS[1:]]).with_turns(PLAN.turns)
    faults = evaluate(LINE.replace(worker_limits={}, cycle_time=20), plan).violations
    assert "task turn waits for hoist, which has task lift first" in faults[0].message
    assert with_fitting_turns(LINE, plan).turns[0] == ("turn", "lift", "glue")


def test_plan_that_is_rebuilt_keeps_its_turns():
    named = PLAN.with_people([["Ana", "Ben"], [], [None]])
    assert pickle.loads(pickle.dumps(named)).turns == Plan(named.stations).turns == PLAN.turns
    assert PLAN.station_values[0].with_crew(CREWS[0]) == PLAN.stations[0] != Plan(CREWS).stations[0]


def test_unattended_task_moves_but_is_nobodys_place():
    moved = PLAN.with_turns([["lift", "turn"], ["test"], ["glue"]])
    assert moved.moves_from(PLAN) == [("glue", 1, 3)]
    assert (reassignments(PLAN, moved), reversals(PLAN, moved)) == (0, {"test": ("glue",)})


def mutated(plan, rng):
    """Return a plan with one task dropped, repeated or moved, among crews and turns alike."""
    crews, turns = [[*map(list, crew)] for crew in plan.stations], [*map(list, plan.turns)]
    lists = [*turns, *(tasks for crew in crews for tasks in crew)]
    source, kind = rng.choice([*filter(None, lists)]), rng.choice(["drop", "copy", "move", "move"])
    task = rng.choice(source)
    if kind != "copy":
        source.remove(task)
    if kind != "drop":
        target = rng.choice([source, rng.choice(lists)])
        target.insert(rng.randint(0, len(target)), task)
    return Plan(crews).with_turns(turns)


@needs_data
def test_evaluator_equals_the_independent_judge():
    judge, verdicts = independent_judge(), Counter()
    for seed in range(250):
        line = tiny_line(seed, rules=seed % 4 == 0, floor=seed % 3 == 0, heavy=True)
        line = line.replace(cycle_time=line.cycle_time * (1 + seed % 2))
        fields, rng = line_to_json(line), random.Random(seed)
        for draw in range(8):
            plan = random_plan(line, seed + draw // 2)
            plan = mutated(plan, rng) if draw % 2 else plan
            evaluation = evaluate(line, plan)
            try:
                point = judge.score(fields, plan.stations, plan.turns)
            except judge.Fault:
                point = None
            assert point == (pytest.approx(evaluation.objectives) if evaluation.valid else None)
            verdicts.update({fault.rule for fault in evaluation.violations} or ["valid"])
    seen = ("valid", "turns", "worker_limits", "station_limits", "precedence", "cycle-time")
    assert min(verdicts[rule] for rule in seen) > 20


@needs_data
@pytest.mark.parametrize("name", ["plant-small-01-mertens", "plant-small-04-bowman8"])
def test_enumeration_gives_the_reference_front(name):
    line, plans = benchmark_line(name), read_plans(DATA / "plant" / f"{name}.best.json")
    points = sorted(evaluate(line, plan).objectives for plan in plans)
    assert true_front(line) == [pytest.approx(point) for point in points]


@pytest.mark.parametrize("seed", range(40))
def test_fitting_turns_leave_sound_ones_and_mend_others(seed):
    line = tiny_line(seed, most_tasks=12, floor=seed % 2, heavy=["unattended", "occupies"])
    plan, rng = random_plan(line, seed), random.Random(seed)
    assert with_fitting_turns(line, plan) == plan
    manned = [task.id for task in line.tasks if task.workers]
    wrong = [[i for i in turns if i not in manned or rng.random() < 0.6] for turns in plan.turns]
    wrong = [rng.sample([*turns, rng.choice(manned)], len(turns) + 1) for turns in wrong]
    fitted = with_fitting_turns(line, plan.with_turns(wrong))
    assert fitted.station_by_task() == plan.station_by_task()
    assert not {rule for rule, _ in rules(line, fitted)} & {"turns", "precedence", "assignment"}
