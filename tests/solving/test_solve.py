import os
import subprocess
import sys
import threading

import numpy as np
import pytest

from malbp import InputError, Plan, Status, Task, solve
from malbp.evaluation.dominance import Front
from malbp.problem.errors import SolverBugError
from malbp.search.method import Method
from malbp.solving import solve as solving
from tests.support import simple_line

LINE = simple_line({"a": 3, "b": 3, "c": 3}, cycle_time=6, stations=2, max_workers=2)
TWO = Plan([[["a", "b"]], [["c"]]])
THREE = Plan([[["a"], ["b"]], [["c"]]])


@pytest.fixture
def solve_with(monkeypatch):
    def run(search, **options):
        method = Method(search=lambda _, budget, findings, __: search(budget, findings))
        monkeypatch.setattr(solving, "load_method", lambda _: method)
        return solve(LINE, explain=False, **options)

    return run


def test_solve_claims_nothing_from_a_search_that_found_nothing(solve_with):
    """Giving up proves nothing, and the bound is kept."""
    result = solve_with(lambda *_: None)
    assert (result.status, result.workers_lower_bound) == (Status.UNKNOWN, 2)


def test_solve_calls_optimal_only_the_goal_that_is_proved(solve_with):
    """A plan that meets the bound proves the workers, and not the front."""
    results = [solve_with(lambda _, f: f.offer_plan(TWO), goal=g) for g in ("workers", "front")]
    assert [result.status for result in results] == [Status.OPTIMAL, Status.FEASIBLE]
    assert [result.proved for result in results] == [("workers",)] * 2


@pytest.mark.parametrize(
    ("point", "rows", "message"),
    [
        ((1, 0, 3), [[0, 0, 0], [1, 0, 0], [2, 0, 0]], "below 2 proved"),
        ((2, 0, 3), [[0, 0, 0], [1, 0, 0], [1, 1, 0]], "invalid plan"),
        ((2, 0, 3), [[0, 0, 0], [1, 0, 0], [2, 1, 0]], "reported as"),
    ],
)
def test_solve_never_passes_on_what_the_evaluator_contradicts(solve_with, point, rows, message):
    """A wrong plan, score or bound is a bug, and is reported as one."""
    with pytest.raises(SolverBugError, match=message):
        solve_with(lambda _, findings: findings.offer(point, np.array(rows, dtype=np.int32)))


def test_solve_returns_the_plans_so_far_when_interrupted_in_a_stuck_method(solve_with):
    """Ctrl-C must work even while a solver ignores every request to stop."""
    release = threading.Event()

    def stuck(_, findings):
        findings.offer_plan(THREE)
        release.wait(60)

    def interrupt(progress):
        if progress.points:
            raise KeyboardInterrupt

    result = solve_with(stuck, progress=interrupt)
    release.set()
    assert result.statistics.interrupted
    assert (result.status, result.workers_gap) == (Status.FEASIBLE, 1)


@pytest.mark.parametrize(
    ("options", "workers"),
    [
        ({"weights": (0, 1, 0)}, [3]),
        ({"max_load_std": 1}, [3]),
        ({"workers": 2}, [2]),
        ({}, [2, 3]),
    ],
)
def test_solve_picks_by_weights_and_limits(solve_with, options, workers):
    """Two workers have load_std 1.5, and three have 0."""
    result = solve_with(lambda _, f: [f.offer_plan(TWO), f.offer_plan(THREE)], **options)
    assert [plan.workers for plan in result.plans] == workers


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "tabu"}, "unknown method 'tabu'"),
        ({"goal": "best"}, "the goal must be"),
        ({"weights": (1, 2)}, "weights must be 3 numbers"),
        ({"weights": (1, 1, 1), "goal": "workers"}, "weights replace the goal"),
        ({"time_limit": 0}, "time_limit"),
        ({"seed": -1}, "seed must be"),
        ({"max_moves": 1}, "needs current="),
        ({"parameters": {"speed": 1}}, "no parameter 'speed'"),
        ({"parameters": {"crossover_rate": 2}}, "crossover_rate"),
        ({"method": "dp", "exact": False}, "exact method"),
        ({"method": "ga-de", "current": TWO}, "baseline"),
    ],
)
def test_solve_refuses_bad_arguments_by_name(options, message):
    """Nothing is silently ignored."""
    with pytest.raises(InputError, match=message):
        solve(LINE, **options)


def test_front_treats_rounding_as_a_tie():
    """A point that is better only by rounding, and worse otherwise, is weakly dominated."""
    front = Front(1e-9)
    assert front.add((3, 1.0 - 1e-12, 6.0), "weak")
    assert front.add((3, 1.0, 5.0), "strong")
    assert not front.add((3, 1.0 - 1e-12, 5.0), "twin")
    assert front.items == ["strong"]


def test_front_thins_to_the_ends_and_the_knee():
    """The recommended plan always stays."""
    front = Front(0)
    for point in [(3, 1, 9), (3, 1.1, 8.9), (3, 2, 2), (3, 8.9, 1.1), (3, 9, 1)]:
        front.add(point, None)
    front.thin(3)
    assert [point for point, _ in front] == [(3, 1, 9), (3, 2, 2), (3, 9, 1)]


def test_solve_uses_no_more_threads_than_it_accepts(solve_with, monkeypatch):
    """On a machine with over 256 cores, the default was refused."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(384), raising=False)
    assert solve_with(lambda *_: None).settings.threads == 256


NEVER_JOINED = """
import threading, malbp
from malbp.examples import example

def work():
    threading.main_thread().join()
    for method in ("auto", "ga-de", "dp", "cpsat", "milp"):
        result = malbp.solve(example("cab"), method=method, goal="workers", evaluations=5000)
        print(result.recommended.workers)

threading.Thread(target=work).start()
"""


@pytest.mark.skipif(
    (3, 12) <= sys.version_info < (3, 12, 3), reason="these start no thread once the main has ended"
)
def test_solve_works_after_the_main_thread_has_ended():
    """Python then refuses to import concurrent.futures' executors, or to give them work."""
    done = subprocess.run([sys.executable, "-c", NEVER_JOINED], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["3"] * 5, "")


def test_solve_says_that_cpsat_needs_or_tools():
    """It has no wheels for some machines, so it may well be missing."""
    script = "import sys; sys.modules['ortools'] = None; from malbp.cli import main; main()"
    command = [sys.executable, "-c", script, "solve", "example:cab", "--method", "cpsat"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("Error: cpsat needs OR-Tools")


@pytest.mark.parametrize("method", ["ga-de", "nsga2", "demo", "sa"])
@pytest.mark.parametrize(
    ("task", "settings", "rule"),
    [
        ({"workers": 2}, {}, "floor rules"),
        ({"needs": {"trade": "fitter"}}, {}, "floor rules"),
        ({"uses": ["hoist"]}, {"stations": None}, "floor rules"),
        ({}, {"drift": 0}, "a drift"),
    ],
)
def test_solve_refuses_a_rule_that_a_baseline_would_ignore(method, task, settings, rule):
    line = LINE.replace(tasks=[Task("z", {"A": 1}, **task), *LINE.tasks], **settings)
    with pytest.raises(InputError, match=f"{method} is a baseline and cannot honour {rule}"):
        solve(line, method=method)


@pytest.mark.parametrize("settings", [{}, {"cycle_time": 1}, {"cycle_time": None}])
def test_solve_carries_the_readers_warnings(settings):
    """With a plan, without one, and with an open cycle time."""
    line = LINE.replace(remarks=["Ignored the column 'Waste'."], **settings)
    assert solve(line, method="dp", workers=2).warnings == ("Ignored the column 'Waste'.",)
