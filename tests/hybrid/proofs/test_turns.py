"""When the exact solvers get their turns."""

from malbp.examples import generate
from malbp.hybrid.proofs.turns import Turns
from malbp.hybrid.state import Parameters, SearchState
from malbp.hybrid.tuning import Tuning
from malbp.search.budget import Budget
from malbp.search.greedy import offer_greedy_plans
from malbp.search.problem import Problem
from malbp.search.session import quick_findings


def state_with_a_gap():
    problem = Problem(generate(90, seed=1, slack=0.3))
    findings = quick_findings(problem)
    offer_greedy_plans(problem, Budget(), findings)
    findings.bound = findings.fewest_workers - 1
    return SearchState(problem, Budget(), findings, Parameters())


def test_proofs_wait_for_a_stall_and_end_with_the_gap():
    """OR-Tools is not among the first, and a line of this size gets no try at its front."""
    state = state_with_a_gap()
    turns = Turns(state, milp_seeds=True)
    assert not turns.due()
    state.steps = 2 * Tuning.Exact.stall * Tuning.Steps.second
    assert {"dp"} <= set(turns.due()) <= {"dp", "packing", "relaxation"}
    state.findings.raise_bound(state.findings.fewest_workers)
    assert not turns.due()


def test_proofs_that_fail_take_a_small_part_of_a_long_run():
    """Every solver is still tried, and more than once."""
    state = state_with_a_gap()
    turns, taken = Turns(state, milp_seeds=False), []
    for tenth in range(2000):
        state.steps = tenth / 10 * Tuning.Steps.second
        if turns.due():
            taken.append(turns.take())
            turns.note(*taken[-1], raised_bound=False)
    names = [name for name, _ in taken]
    assert min(map(names.count, ("dp", "relaxation", "cpsat"))) > 1
    assert sum(length for _, length in taken) < 0.1 * 200


def test_the_dp_does_not_lead_on_a_small_line_with_crowded_stations():
    """It would not finish, and the search would wait for it."""
    shares = []
    for stations in (2, 6):
        line = generate(36, seed=1, max_workers=6).replace(stations=stations)
        problem = Problem(line)
        state = SearchState(problem, Budget(), quick_findings(problem), Parameters())
        shares.append(Turns(state, milp_seeds=False).share)
    assert shares == [0, Tuning.Exact.lead_share]
