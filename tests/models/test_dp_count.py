"""The DP's count of workers drops states, and stops and goes on, without changing its answer."""

import math
import os
import random

import pytest

from malbp import Line, Task, evaluate
from malbp.models.dp.allowance import Allowance
from malbp.models.dp.coarse import CoarseTuning, coarser_lines
from malbp.models.dp.counting import Count, CountTuning, Ends
from malbp.models.dp.passes import Pass
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from tests.brute_force import true_front
from tests.support import simple_line, tiny_line


def tight_line(seed):
    """Few distinct times make ties, and a cycle near the even one makes the answer a close call."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        return tiny_line(seed, rules=seed % 2 == 0, most_tasks=9, floor=seed % 4 < 2)
    count, products = rng.randint(7, 14), "AB"[: rng.randint(1, 2)]
    times, density = rng.choice([(1, 2, 3), (0, 2, 5, 6), range(1, 20)]), rng.uniform(0.05, 0.4)
    tasks = [
        Task(
            f"t{i}",
            {product: rng.choice(times) for product in products},
            after=[f"t{h}" for h in range(i) if rng.random() < density],
        )
        for i in range(count)
    ]
    stations, mix = rng.randint(2, count - 2), dict.fromkeys(products, 1)
    line = Line(tasks=tasks, products=mix, stations=stations, max_workers=rng.randint(1, 3))
    even = line.work / (stations + rng.randint(0, 2) * (line.max_workers > 1))
    return line.replace(cycle_time=max(*line.loads.values(), even, 1) * rng.uniform(1, 1.2))


@pytest.mark.parametrize("seed", range(int(os.environ.get("MALBP_TINY_LINES", "30"))))
def test_more_states_are_dropped_once_shorter_lines_are_ruled_out(seed):
    """The first count with a plan is the same, with a worker or two to spare."""
    line = tight_line(seed)
    workers = line.stations + 1 + seed % 2
    for stations in range(1, min(workers, len(line.tasks)) + 1):
        arrays = Problem(line.replace(stations=stations, max_workers=line.crew_limit(1))).narrowed
        if arrays.allowed.any(axis=1).all():
            layout = Count(arrays, workers, Allowance(Budget().flag), none_shorter=True).plan()
            assert (layout is not None) == has_plan(arrays, workers)
            if layout is not None:
                break


@pytest.mark.parametrize("seed", range(int(os.environ.get("MALBP_TINY_LINES", "30"))))
def test_quick_arguments_agree_with_a_count_that_uses_none(seed):
    """These lines are too long to enumerate, and so have ends and stretches to argue about."""
    problem = Problem(tight_line(seed))
    below = min(quick_findings(problem).bound - 1, problem.most_workers)
    assert below < 1 or not has_plan(problem.arrays, below)


def finishes(end):
    while not end.finished:
        end.advance()
    return bool(end.latest)


def has_plan(line, workers):
    """From one end, with every state kept. Dropping states must make no difference."""
    plain, dropping = (Pass(line, workers, Allowance(Budget().flag)) for _ in range(2))
    plain.stage = plain.stage._replace(drops=False)
    assert finishes(plain) == finishes(dropping)
    return finishes(plain)


def assert_counts_right(seed):
    problem = Problem(tight_line(seed))
    for workers in range(problem.line.stations, problem.most_workers + 1):
        allowance = Allowance(Budget().flag)
        count, steps = Count(problem.narrowed, workers, allowance), 10
        while steps:
            with allowance.turn(steps := 2 * steps):
                layout, steps = count.plan(), 0
        assert (layout is not None) == has_plan(problem.arrays, workers)
        if layout is not None:
            scored = evaluate(problem.line, problem.to_plan(layout))
            assert scored.valid and scored.workers <= workers
            return


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_the_count_agrees_with_a_plain_pass(first, monkeypatch):
    monkeypatch.setattr(CountTuning, "least_turn", 20)
    for seed in range(first, first + 100):
        assert_counts_right(seed)


@pytest.mark.parametrize("backwards", [False, True])
def test_an_end_with_countless_loads_does_not_hold_up_the_proof_at_the_other(backwards):
    """The chain at one end leaves two cycles idle. At the other, 40 tasks come in any order."""
    loose, chain = {f"l{i}": 1 for i in range(40)}, {f"c{i}": 12 for i in range(5)}
    arcs = [*((task, "c0") for task in loose), *((f"c{i}", f"c{i + 1}") for i in range(4))]
    after = {}
    for arc in arcs:
        after.setdefault(arc[not backwards], []).append(arc[backwards])
    line = simple_line(loose | chain, after, cycle_time=20, stations=6, max_workers=2)
    assert Count(Problem(line).arrays, 6, Allowance(Budget().flag, steps=1e6)).plan() is None


def test_a_task_is_kept_for_a_station_that_would_otherwise_be_empty():
    """Both loose tasks fit the first station, but the last two cannot be split."""
    after = {"c": ["a", "b"], "d": ["c"]}
    line = simple_line(dict.fromkeys("abcd", 1), after, cycle_time=2, stations=3, max_workers=1)
    arrays = Problem(line.replace(together=[["c", "d"]])).arrays
    forward = Pass(arrays, 3, Allowance(Budget().flag))
    assert forward.stage.drops and finishes(forward)


KINDS = [
    {},
    {"rules": True},
    {"floor": True},
    {"drift": True},
    {"floor": True, "drift": True},
    {"heavy": True},
    {"book": True},
]
SEEDS = range(int(os.environ.get("MALBP_TINY_LINES", "140")))


def counted(line, workers):
    ends = Ends(line, workers, Allowance(Budget().flag))
    while not ends.finished:
        ends.take_turn()
    return ends.layout()


@pytest.mark.parametrize("seed", SEEDS)
def test_what_the_ends_tell_each_other_holds_for_every_plan(seed, monkeypatch):
    """Forced waiting and the room at the other end never rule out the enumerated optimum."""
    monkeypatch.setattr(CountTuning, "least_turn", 20)
    line = tiny_line(seed, **KINDS[seed % len(KINDS)])
    problem, fewest = Problem(line), fewest_by_enumeration(line)
    for workers in range(problem.arrays.least_workers, problem.most_workers + 1):
        assert (counted(problem.arrays, workers) is not None) == (workers >= fewest)


def fewest_by_enumeration(line):
    return min((point[0] for point in true_front(line)), default=math.inf)


def test_a_coarser_line_never_needs_more_workers(monkeypatch):
    monkeypatch.setattr(CoarseTuning, "shares", (0.5, 0.3, 0.1))
    monkeypatch.setattr(CoarseTuning, "most_kept", 0.99)
    tried = refuted = 0
    for seed in SEEDS:
        line = tiny_line(seed, **KINDS[seed % len(KINDS)])
        lines = list(coarser_lines(Problem(line).narrowed))
        if lines and (fewest := fewest_by_enumeration(line)) < math.inf:
            tried += len(lines)
            assert all(counted(coarse, fewest) is not None for coarse in lines)
            refuted += fewest > line.stations and counted(lines[-1], fewest - 1) is None
    assert tried > 20 and refuted


@pytest.mark.parametrize("seed", range(1, 120, 3))
def test_the_count_is_the_same_when_coarser_lines_go_first(seed, monkeypatch):
    monkeypatch.setattr(CountTuning, "head_start", -1e9)
    monkeypatch.setattr(CoarseTuning, "shares", (0.4, 0.15))
    assert_counts_right(seed)


def test_tasks_kept_together_get_no_coarser_line():
    """Without the short tasks, two stations would have to share one group."""
    times = {"a": 4, "b": 4} | dict.fromkeys("cdef", 0.1)
    line = simple_line(times, cycle_time=9, stations=2, max_workers=1)
    assert list(coarser_lines(Problem(line).arrays))
    assert not list(coarser_lines(Problem(line.replace(together=[["a", "b"]])).arrays))


def test_waiting_at_both_ends_is_counted_without_listing_a_load():
    """A colleague waits 6 for the first task, and another for the last: 12 of 11 to spare."""
    loose = {f"l{i}": 1 for i in range(57)}
    after = {task: ["first"] for task in loose} | {"last": list(loose)}
    times = {"first": 6, "last": 6} | loose
    line = simple_line(times, after, cycle_time=20, stations=2, max_workers=2)
    assert Count(Problem(line).arrays, 4, Allowance(Budget().flag, steps=1000)).plan() is None
