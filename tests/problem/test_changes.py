import random
from itertools import permutations

import pytest

from malbp import InputError, Plan
from malbp.problem.changes import Post, origins, reassignments, reversals
from malbp.problem.matching import best_pairs
from malbp.problem.ties import arcs_of_order, tied_to_today
from tests.support import random_plan, simple_line, tiny_line


def test_best_pairs_have_the_greatest_sum():
    rng = random.Random(0)
    for _ in range(300):
        rows, columns = rng.randint(1, 5), rng.randint(1, 5)
        gains = [[rng.randint(0, 6) for _ in range(columns)] for _ in range(rows)]
        pairs = best_pairs(gains)
        padded = [[*row, *[0] * rows] for row in gains]
        ways = permutations(range(max(rows, columns)), rows)
        assert len({r for r, _ in pairs}) == len({c for _, c in pairs}) == min(rows, columns)
        best = max(sum(row[c] for row, c in zip(padded, way, strict=True)) for way in ways)
        assert sum(gains[r][c] for r, c in pairs) == best


def test_workers_who_only_change_number_are_not_reassigned():
    today, plan = Plan([[["a", "b"], ["c"]]]), Plan([[["c"], ["b", "a"]]])
    assert reassignments(today, plan) == 0
    assert origins(today, plan) == {Post(1, 1): Post(1, 2), Post(1, 2): Post(1, 1)}


def test_worker_left_over_follows_their_tasks_to_a_new_post():
    today = Plan([[["a"], ["b"], ["c"]], [["d"]]])
    plan = Plan([[["a", "b"]], [["d"], ["c"]]])
    assert origins(today, plan)[Post(2, 2)] == Post(1, 3)
    assert reassignments(today, plan) == 2


@pytest.mark.parametrize("seed", range(30))
def test_reversals_are_the_pairs_whose_order_is_turned(seed):
    line = tiny_line(seed, floor=True)
    line = line.replace(tasks=[type(t)(t.id, t.times, workers=t.workers) for t in line.tasks])
    today, plan = random_plan(line, seed), random_plan(line, seed + 99)

    def follows(plan, task, other):
        at, orders = plan.station_by_task(), [tasks for crew in plan.stations for tasks in crew]
        return at[task] > at[other] or any(
            task in tasks and other in tasks[: tasks.index(task)] for tasks in orders
        )

    pairs = permutations(line.loads, 2)
    turned = {(a, b) for a, b in pairs if follows(today, a, b) and follows(plan, b, a)}
    assert {(a, b) for a, others in reversals(today, plan).items() for b in others} == turned


def test_order_gives_arcs_within_a_worker_and_between_lone_workers():
    today = Plan([[["a", "b"]], [["c"]], [["d", "e"], ["f"]], [["g"]]])
    assert sorted(arcs_of_order(today)) == [("a", "b"), ("b", "c"), ("d", "e")]


def test_window_and_frozen_stations_become_allowed_stations():
    line = simple_line(dict.fromkeys("abcn", 1), stations=3)
    tied = tied_to_today(line, Plan([[["a"]], [["b"]], [["c"]]]), move_window=1, frozen=[2])
    assert [task.stations for task in tied.tasks] == [(1,), (2,), (3, 4), (1, 3, 4, 5, 6)]


def test_people_stay_with_their_station_when_a_plan_is_rebuilt():
    plan = Plan([[["a"], ["b"]], [["c"]]]).with_people([["Ana", None], ["Ana"]])
    assert Plan(plan.stations[::-1]).people == (("Ana",), ("Ana", None))
    assert (plan.workers, plan.heads) == (3, 2)
    assert plan.stations == ((("a",), ("b",)), (("c",),)) and plan != plan.with_people(None)
    with pytest.raises(InputError, match="a name or none for each worker"):
        plan.with_people([["Ana"], ["Ben"]])


def test_station_names_follow_the_count_and_are_taken_as_input():
    line = simple_line({"a": 1}, stations=2, station_names=["10", "20"])
    assert line.replace(stations=3).station_names == ("10", "20", "New 1")
    assert line.replace(stations=1).station_names == ("10",)
    assert line.station_number("20") == 2
    with pytest.raises(InputError, match="no station '2'; the stations are 10, 20"):
        line.station_number(2)
    with pytest.raises(InputError, match="lists 1 names for 2 stations"):
        line.replace(station_names=["10"])
