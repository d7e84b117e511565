"""No fault in one job, no clock and no budget may lose a run."""

import time
from pathlib import Path

import pytest

from malbp import Status, read, solve
from malbp.examples import generate
from malbp.hybrid.failures import SearchWarning
from malbp.hybrid.job import Job, Outcome
from malbp.hybrid.method import AUTO
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.operators.repair import Repair
from malbp.hybrid.proofs.solvers import ExactSolvers
from malbp.hybrid.stall import STALLED
from malbp.hybrid.tuning import Tuning
from malbp.problem.errors import MethodError, SolverBugError
from malbp.problem.messages import Option, options_in
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import quick_findings

LINE = generate(30, seed=1)
WINDOWS_TICK = 0.015625


def broken(stage, calls, error=None):
    """Return an operator's method whose jobs fail when they are prepared, run or collected."""

    def fail():
        calls.append(stage)
        raise error or ZeroDivisionError("float division\nby zero")

    def new_job(*_):
        if stage == "prepared":
            fail()
        return Job(1000, fail if stage == "run" else lambda: Outcome(1000, then=fail))

    return new_job


@pytest.mark.parametrize("stage", ["prepared", "run", "collected"])
def test_an_operator_that_keeps_failing_is_retired_with_one_note(stage, monkeypatch):
    """The repair then finds the first plan in the beam's place."""
    calls = []
    monkeypatch.setattr(Construction, "construct", broken(stage, calls))
    with pytest.warns(SearchWarning) as warned:
        result = solve(LINE, evaluations=50_000, exact=False)
    assert result.status is Status.FEASIBLE
    assert result.notes == (
        "construct failed, so the search went on without some of its work "
        "(ZeroDivisionError: float division by zero)",
    )
    assert len(warned) == 1
    assert len(calls) < Tuning.Engine.most_failures + Tuning.Engine.lag


def test_a_run_ends_once_all_its_operators_are_retired(monkeypatch):
    monkeypatch.setattr(Construction, "construct", broken("prepared", []))
    monkeypatch.setattr(Repair, "repair", broken("run", []))
    with pytest.warns(SearchWarning):
        result = solve(LINE, evaluations=10**12, exact=False, explain=False)
    assert len(result.notes) == 2
    assert result.statistics.evaluations < 10**5


@pytest.mark.parametrize("part", [(Construction, "construct"), (ExactSolvers, "_dp")])
def test_a_failure_still_fails_a_test(part, monkeypatch):
    """pyproject.toml makes the warning an error, which must get out of the search's thread."""
    monkeypatch.setattr(*part, broken("prepared", []))
    with pytest.raises(SearchWarning) as raised:
        solve(LINE, evaluations=50_000)
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("part", [(Construction, "construct"), (ExactSolvers, "_dp")])
def test_a_wrong_plan_or_proof_is_never_swallowed(part, monkeypatch):
    monkeypatch.setattr(*part, broken("prepared", [], SolverBugError("wrong")))
    with pytest.raises(SolverBugError):
        solve(LINE, evaluations=50_000)


def test_a_solver_that_refuses_the_line_is_asked_once_and_leaves_no_note(monkeypatch):
    calls = []
    monkeypatch.setattr(ExactSolvers, "_dp", broken("prepared", calls, MethodError("too big")))
    result = solve(LINE, evaluations=50_000)
    assert (result.status, result.notes, len(calls)) == (Status.FEASIBLE, (), 1)


@pytest.mark.parametrize("tick", [WINDOWS_TICK, 1e9])
def test_jobs_may_end_before_the_clock_has_ticked(tick, monkeypatch):
    """The pace of the search was once its steps over 0 seconds."""
    clock, line = time.monotonic, read(Path(__file__).with_name("coarse-clock.json"))
    monkeypatch.setattr(time, "monotonic", lambda: clock() // tick * tick)
    for seed in range(5):
        result = solve(line, time_limit=60, evaluations=20_000, seed=seed)
        assert result.plans
        assert not result.notes


@pytest.mark.parametrize("limit", [{"seconds": 0}, {"evaluations": 0}, {"evaluations": 1}])
def test_a_budget_of_nothing_ends_quietly(limit):
    """A search within a search can be lent that little."""
    problem = Problem(LINE)
    findings = quick_findings(problem)
    with Budget(**limit) as budget:
        AUTO.search(problem, budget, findings, AUTO.parameters())
    assert findings.status in (Status.UNKNOWN, Status.FEASIBLE)
    assert not findings.notes


def test_the_note_of_a_stall_leaves_the_wording_of_its_option_to_the_front_end():
    assert options_in(STALLED) == [Option("time_limit")]
