import pytest

from malbp import Status
from malbp.hybrid.proofs.solvers import ExactSolvers
from malbp.search.budget import Budget
from tests.brute_force import assert_same_points, true_front
from tests.hybrid.states import PAIRS, plan, run_jobs, state_of


def test_the_first_turn_on_a_small_line_proves_its_front():
    line = PAIRS.replace(cycle_time=8, max_workers=2)
    state = state_of(line, budget=Budget(evaluations=10**6))
    run_jobs(state, ExactSolvers(state, milp_seeds=False).prove, 1)
    assert state.findings.status is Status.OPTIMAL
    assert_same_points(state.findings.checked_plans(), true_front(line))


@pytest.mark.parametrize("name", ["dp", "packing", "relaxation", "cpsat"])
def test_each_solver_raises_a_weak_bound_to_the_fewest_workers(name):
    """Three workers have no room for 18 units at a cycle time of 5."""
    state = state_of(PAIRS.replace(cycle_time=5), plan("a bc", "de f"))
    state.findings.bound, solvers = 2, ExactSolvers(state, milp_seeds=False)
    solvers._turns.take = lambda: (name, 60.0)
    run_jobs(state, solvers.prove, 1)
    assert (state.findings.bound, state.findings.notes) == (4, [])
