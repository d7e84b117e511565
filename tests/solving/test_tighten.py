import json
import random
from itertools import permutations, product

import pytest

from malbp import Line, Plan, Result, ScoredPlan, Status, Task, evaluate, solve
from malbp.io import read_result, write_line
from malbp.problem.goal import Goal
from malbp.problem.result import Settings
from malbp.solving.tighten.plans import tightened
from malbp.solving.tighten.reordering import Reordering, ReorderingTuning
from tests.cli.running import run
from tests.support import random_plan, simple_line

# In the order b, a the second worker waits for a, and the station takes 10 in place of 7.
PADDED = simple_line({"a": 3, "b": 3, "c": 4}, {"c": "a"}, cycle_time=10, stations=1, max_workers=2)


def scored(line, stations):
    evaluation = evaluate(line, Plan(stations))
    return ScoredPlan(stations, evaluation.load_std, evaluation.cycle_deviation)


def result_of(line, *plans, goal=None):
    return Result(
        line=line,
        status=Status.OPTIMAL,
        plans=tuple(scored(line, stations) for stations in plans),
        proved=("workers", "load_std", "recommended", "front"),
        settings=Settings(goal=goal or Goal()),
    )


def random_station(seed):
    """Return a one-station line with teams, and a plan that only just keeps its cycle rule."""
    rng = random.Random(seed)
    tasks = [
        Task(
            f"t{i}",
            {p: rng.randint(0, 9) for p in "AB"},
            [f"t{h}" for h in range(i) if rng.random() < 0.2],
            workers=1 + (rng.random() < 0.15),
        )
        for i in range(6)
    ]
    line = Line(tasks=tasks, products={"A": 2, "B": 1}, stations=1, max_workers=2, cycle_time=99)
    line = line.replace(**[{}, {"cycle_rule": "every-product"}, {"drift": 1}][seed % 3])
    plan = random_plan(line, seed)
    cycle_time = next(t for t in range(1, 99) if evaluate(line.replace(cycle_time=t), plan).valid)
    return line.replace(cycle_time=cycle_time), plan


@pytest.mark.parametrize("searched", [False, True])
def test_the_order_is_the_best_of_all_that_slow_no_product(searched, monkeypatch):
    monkeypatch.setattr(ReorderingTuning, "patience", 40)
    if searched:
        monkeypatch.setattr(ReorderingTuning, "most_enumerated", 0)
    improved = 0
    for seed in range(24):
        line, plan = random_station(seed)
        if max(map(len, plan.stations[0])) > 4:
            continue
        old = evaluate(line, plan).stations[0].times
        slowest = min(max(old.values()), line.cycle_time)

        def score(crew, line=line, old=old, slowest=slowest):
            evaluation = evaluate(line, Plan([crew]))
            station = evaluation.stations[0]
            slower = any(station.times[p] > max(old[p], slowest) for p in old)
            return (
                slower or not evaluation.valid,
                round(station.average_time, 6),
                len(evaluation.handoffs),
            )

        reordering = Reordering(line, 1, plan.stations[0])
        reordering.improve(100_000)
        best = min(map(score, product(*map(permutations, plan.stations[0]))))
        assert score(reordering.crew) == best and not best[0], seed
        assert list(map(set, reordering.crew)) == list(map(set, plan.stations[0]))
        improved += best < score(plan.stations[0])
    assert improved >= 6


def test_padding_goes_and_so_does_the_proof_of_cycle_deviation():
    result = tightened(result_of(PADDED, [[["b", "a"], ["c"]]]))
    assert result.plans == (ScoredPlan([[["a", "b"], ["c"]]], 1, 3),)
    assert (result.status, result.proved) == (Status.FEASIBLE, ("workers", "load_std"))
    assert result.tightened == 1 and "station 1 from 10 to 7" in result.notes[0]


def test_a_proof_of_the_fewest_workers_stays_optimal():
    result = tightened(result_of(PADDED, [[["b", "a"], ["c"]]], goal=Goal("workers")))
    assert result.status is Status.OPTIMAL


def test_the_limit_on_cycle_deviation_is_kept():
    """Of two padded stations, the one that costs 2 is tightened, and not the one for 3."""
    times = {"a": 3, "b": 3, "c": 4, "d": 4, "e": 2, "f": 4}
    line = simple_line(times, {"c": "a", "f": "d"}, cycle_time=10, max_workers=2)
    stations = [[["b", "a"], ["c"]], [["e", "d"], ["f"]]]
    result = tightened(result_of(line, stations, goal=Goal(max_cycle_deviation=4)))
    assert result.plans[0].stations == ((("b", "a"), ("c",)), (("d", "e"), ("f",)))
    assert "the limit on distance from cycle time" in result.notes[1]


def test_a_chosen_plan_that_is_then_dominated_stands_alone():
    line = PADDED.replace(max_workers=3)
    result = tightened(result_of(line, [[["a", "b", "c"]]], [[["b", "a"], ["c"]]]), 2)
    assert [plan.workers for plan in result.plans] == [2]
    assert (result.tightened, result.proved) == (1, ())


def test_no_plan_is_left_as_it_is():
    result = solve(PADDED.replace(cycle_time=3), method="dp", tighten=True, explain=False)
    assert (result.status, result.tightened) == (Status.INFEASIBLE, None)


def test_solve_tightens_from_python_and_the_command_line(tmp_path):
    line = simple_line(
        {"a": 3, "b": 3, "c": 6, "d": 7}, {"c": "a", "d": "bc"}, cycle_time=12, stations=2
    ).replace(max_workers=[2, 1], apart=[["c", "d"]])
    write_line(line, tmp_path / "line.json")
    saved = tmp_path / "result.json"
    plain = solve(line, method="dp")
    number = next(n for n, plan in enumerate(plain.plans, 1) if plan.workers == 3)
    assert evaluate(line, plain.plans[number - 1]).stations[0].average_time == 12
    options = ("--method", "dp", "--tighten", "--plan", number, "--json", saved)
    text = run("solve", tmp_path / "line.json", *options).stdout
    result = read_result(saved)
    assert evaluate(line, result.plans[result.tightened - 1]).stations[0].average_time == 9
    assert "After tightening, nothing is claimed about" in text
    assert json.loads(saved.read_text())["status"] == "feasible"
    assert solve(line, method="dp", tighten=True).tightened == 1
