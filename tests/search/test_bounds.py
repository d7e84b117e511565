import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from malbp import Line, Task
from malbp.search.bounds import packing_bound, worker_bound
from malbp.search.obstacles import obstacle
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from tests.brute_force import true_front
from tests.support import random_plan, simple_line, tiny_line, work_bound


def bounds(line):
    problem = Problem(line)
    return work_bound(line), worker_bound(problem.arrays, problem.windows)


def fewest_bins(sizes, room, bins=()):
    if not sizes:
        return len(bins)
    size, *rest = sizes
    options = {(*bins[:i], used + size, *bins[i + 1 :]) for i, used in enumerate(bins)}
    options = {tuple(sorted(option)) for option in options if max(option) <= room}
    return min(fewest_bins(rest, room, option) for option in options | {(*bins, size)})


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.integers(1, 12), min_size=1, max_size=7))
def test_packing_bound_is_never_above_the_fewest_bins(sizes):
    """Twelfths hit the halves, thirds and quarters where the bound's steps lie."""
    assert packing_bound(np.array(sizes) / (12 * (1 + 1e-9))) <= fewest_bins(sizes, 12)


def test_worker_bound_beats_the_work_bound_by_packing():
    """No two tasks of 6 fit one worker."""
    line = simple_line(dict.fromkeys("abcde", 6), cycle_time=10, stations=2, max_workers=3)
    assert bounds(line) == (3, 5)


def test_worker_bound_beats_the_work_bound_by_precedence():
    """The chain fills two stations that nothing else can share; the rest need three workers."""
    times = {"a": 6, "b": 6, "c": 5, **dict.fromkeys("defghi", 3.5)}
    after = {"b": "a", "c": "b", **dict.fromkeys("defghi", "c")}
    assert bounds(simple_line(times, after, cycle_time=10, stations=3, max_workers=4)) == (4, 5)


@pytest.mark.parametrize("seed", range(60))
def test_quick_arguments_never_exclude_a_plan(seed):
    """With or without rules and a move limit, the bound is at most the optimum."""
    line = tiny_line(seed, rules=seed % 2, most_tasks=5)
    current, moves = (random_plan(line, seed), seed % 4) if seed % 3 == 0 else (None, None)
    findings = quick_findings(Problem(line, current=current, max_moves=moves))
    front = true_front(line, current, moves)
    assert findings.bound <= front[0][0] if front else not len(findings)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (simple_line({"a": 1}, cycle_time=5, stations=2), "more stations (2) than tasks (1)"),
        (simple_line({"a": 6}, cycle_time=5, stations=1), "task a takes 6, longer than"),
        (simple_line(dict.fromkeys("abc", 4), cycle_time=5, stations=2), "too little capacity"),
        (
            simple_line({"a": 3, "b": 3}, {"b": "a"}, cycle_time=5, stations=1, max_workers=2),
            "chain a -> b needs 2 stations",
        ),
        (
            Line(tasks=[Task("a", {}, stations=[2])], products={"A": 1}, cycle_time=5, stations=1),
            "task a is allowed at none",
        ),
    ],
)
def test_obstacle_names_the_cause(line, cause):
    """Each of these lines has no plan, for one plain reason."""
    assert cause in obstacle(Problem(line))
