"""Making a re-solved plan look like the one before, wherever the difference gains nothing."""

from malbp.app.work.state import State
from malbp.evaluation.evaluator import evaluate
from malbp.problem.errors import SolverBugError
from malbp.problem.plan import Plan
from malbp.solving.rebalance.staffing import staffed
from malbp.solving.rebalance.untouched import with_untouched_stations


def like_before(state: State, found: Plan, keep_crews: bool) -> Plan:
    """Return a valid plan with the pinned stations as they were, and the same people on it.

    With `keep_crews`, any station that has the same tasks and as many workers stays as it was too,
    unless it broke a rule. No other station is affected, since each is timed by itself.
    """
    line, before = state.needs_line(), state.needs_plan()
    pairs = enumerate(zip(before.stations, found.stations, strict=True), 1)
    plan = Plan([old if j in state.pinned_stations else new for j, (old, new) in pairs])
    plan = plan.with_people(None)
    plan = staffed(
        line, before, with_untouched_stations(line, before, plan) if keep_crews else plan
    )
    for fault in evaluate(line, plan).violations:
        raise SolverBugError(fault.message)
    return plan
