"""The time that is kept back for the evaluator."""

from types import SimpleNamespace

import pytest

from malbp.examples import generate
from malbp.search import findings as module
from malbp.search.budget import Budget
from malbp.search.greedy import offer_greedy_plans
from malbp.search.problem import Problem


@pytest.mark.parametrize(("second", "is_cut"), [(0.01, False), (9.0, True)])
def test_one_slow_timing_does_not_cut_the_search(second, is_cut, monkeypatch):
    """A pause for garbage used to end a run of 5 s after one. Two timings are all that it takes."""
    problem = Problem(generate(20, seed=1, slack=0.3))
    findings = module.Findings(problem)
    offer_greedy_plans(problem, Budget(), findings)
    clock = iter([0.0, 9.0, 0.0, second])
    monkeypatch.setattr(module, "time", SimpleNamespace(thread_time=lambda: next(clock)))
    assert [findings.takes_longer_to_check(4.0) for _ in range(3)] == [is_cut] * 3
