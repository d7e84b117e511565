"""How the MILP and CP-SAT behave as methods: budgets, starts, refusals and sharing a process."""

import signal
import subprocess
import sys

import pytest

from malbp import Line, Status, Task, solve
from malbp.examples import example, generate
from malbp.problem.errors import MethodError
from malbp.problem.goal import Goal
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import quick_findings, to_result
from malbp.solving.methods import load_method
from tests.brute_force import true_front
from tests.models.agreement import assert_agrees, run
from tests.support import ROOT, simple_line, tiny_line

both = pytest.mark.parametrize("solver", ["milp", "cpsat"])


@both
@pytest.mark.parametrize("seed", range(6))
def test_warm_start_does_not_change_the_optimum(solver, seed):
    """Starting from the last plan of the front, which has the most workers, proves the same."""
    line = tiny_line(seed)
    assert_agrees(line, solver, true_front(line), warm_start=run(line, "dp").plans[-1:])


@both
def test_stopping_keeps_the_plans_and_claims_no_front(solver, monkeypatch):
    """A search that is stopped at its first plan from the solver returns that plan."""
    monkeypatch.setattr("malbp.search.greedy.Tuning.fullness", ())  # so there is no greedy plan
    line = example("cab")
    problem, budget = Problem(line), Budget()
    findings = quick_findings(problem)
    offer = findings.offer
    findings.offer = lambda *found: (budget.stop(), offer(*found))[1]
    load_method(solver).search(problem, budget, findings, None)
    result = to_result(findings)
    assert result.status is Status.FEASIBLE
    assert result.workers_lower_bound <= run(line, "dp").plans[0].workers


@both
def test_time_out_while_building_proves_nothing(solver):
    """With no time at all, the answer is unknown and the bound is the quick one."""
    problem, budget = Problem(generate(40)), Budget()
    findings = quick_findings(problem)
    bound = findings.bound
    budget.stop()
    load_method(solver).search(problem, budget, findings, None)
    assert (findings.status, findings.bound) == (Status.UNKNOWN, bound)


@pytest.mark.parametrize(("solver", "tasks", "evaluations"), [("milp", 9, 20), ("cpsat", 25, 2000)])
def test_evaluations_make_a_run_repeat(solver, tasks, evaluations):
    """A run that its evaluations cut short gives the same plans whatever the thread count."""
    first, second = (
        solve(generate(tasks), method=solver, evaluations=evaluations, threads=n) for n in (1, 2)
    )
    assert first.status is Status.FEASIBLE
    assert first.plans == second.plans
    assert first.statistics.evaluations == second.statistics.evaluations >= evaluations


@both
def test_line_that_is_too_big_is_refused_by_name(solver):
    """The message names a method that can take the line."""
    times = {str(i): 1 for i in range(1000)}
    line = simple_line(times, cycle_time=20, stations=30, max_workers=3)
    with pytest.raises(MethodError, match=r"1000 tasks is too big.*method='hybrid'"):
        solve(line, method=solver)


@pytest.mark.parametrize("options", [{"weights": (1, 1, 1)}, {"max_cycle_deviation": 50}])
def test_cpsat_refuses_what_needs_cycle_deviation(options):
    """It says so, and does not quietly ignore the objective."""
    with pytest.raises(MethodError, match=r"does not model cycle_deviation.*milp"):
        solve(example("cab"), method="cpsat", **options)


@pytest.mark.parametrize("seed", range(10))
def test_cpsat_search_stays_true_for_goals_that_it_refuses(seed):
    """Called by another method, it claims nothing false under a limit on cycle_deviation."""
    line = tiny_line(seed)
    front = true_front(line)
    deviation = min((point[2] for point in front), default=0)
    workers, load_std, _ = next((p for p in front if p[2] <= deviation + 1e-9), (99, 0, 0))
    problem = Problem(line, Goal(max_cycle_deviation=deviation))
    findings = quick_findings(problem)
    load_method("cpsat").search(problem, Budget(), findings, None)
    assert findings.bound <= workers
    if "load_std" in findings.proofs:
        assert findings.entries()[0][0][:2] == pytest.approx((workers, load_std))


def test_cpsat_claims_no_even_loads_after_rounding():
    """Times with no common unit leave the workers proved, and say why the loads are not."""
    tasks = [Task(str(n), {"A": n**0.5}) for n in (2, 3, 5, 7, 11)]
    line = Line(tasks=tasks, products={"A": 1}, cycle_time=6.5, stations=2, max_workers=2)
    result = run(line, "cpsat")
    assert result.proved == ("workers",)
    assert "round" in result.notes[0]
    assert_agrees(line, "milp", true_front(line))


@both
def test_solvers_leave_output_and_ctrl_c_alone(solver, capfd):
    """Nothing is printed, and Python's handler of Ctrl-C is the one in place afterwards."""
    handler = signal.getsignal(signal.SIGINT)
    assert run(example("cab"), solver, goal="recommended").plans
    assert capfd.readouterr() == ("", "")
    assert signal.getsignal(signal.SIGINT) is handler


@pytest.mark.parametrize("order", [("milp", "cpsat"), ("cpsat", "milp")])
def test_highs_and_cpsat_share_a_process(order):
    """Some releases of the two libraries clash on import, depending on which comes first."""
    script = (
        "from malbp import solve; from tests.support import simple_line\n"
        "line = simple_line(dict(a=3, b=4, c=5), cycle_time=7, stations=2, max_workers=2)\n"
        f"for method in {order}: print(*solve(line, method=method).proved[:2])"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["workers load_std"] * 2, done.stderr
