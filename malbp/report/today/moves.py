"""The other plans of a rebalance: what each head count costs in changes."""

from malbp.problem.changes import reassignments
from malbp.problem.messages import Message, Option, if_offered
from malbp.problem.result import Rebalance, Result

SHOWN = "it is the one shown"


def title(result: Result) -> str:
    if result.settings.goal.kind == "least-change":
        return "What each head count costs in reassignments"
    return "More workers can save moves"


def header(result: Result) -> tuple[str, ...]:
    if result.settings.goal.kind == "least-change":
        return "People", "Reassignments", "Fewest possible?", "To get this plan"
    return "Workers", "Reassignments", "Moves", "Fewest moves?", "To get this plan"


def rows(result: Result) -> list[tuple[int | str, ...]]:
    """Return the rows under the header; none unless there is a choice."""
    row_of = _change_row if result.settings.goal.kind == "least-change" else _move_row
    return [row_of(result, row) for row in result.rebalances] if result.rebalances[1:] else []


def is_shown(result: Result, row: Rebalance) -> bool:
    """No two rows have as many workers, while tightening may have re-ordered the result's plan."""
    return row.plan.workers == result.plans[0].workers


def reassignments_of(result: Result, row: Rebalance) -> int:
    assert result.settings.current
    return reassignments(result.settings.current, row.plan)


def goal_hint(result: Result) -> str:
    """Point to the goal that changes least, if the search paid no heed to today's plan."""
    current = result.settings.current
    if current is None or result.settings.goal.kind in ("fewest-moves", "least-change"):
        return ""
    searched = result.settings.method != "app"  # the app's note says how its plan came about
    if not (searched and any(reassignments(current, plan) for plan in result.plans)):
        return ""
    remedy = if_offered("; ", Option("goal", "least-change"), " does")
    return "This search did not seek the least change" + remedy + "."


def _change_row(result: Result, row: Rebalance) -> tuple[int | str, ...]:
    changed = reassignments_of(result, row)
    how = SHOWN if is_shown(result, row) else Message("use ", Option("workers", row.plan.workers))
    return row.plan.heads, changed, _proof(changed, row.reassignments_lower_bound or 0), how


def _move_row(result: Result, row: Rebalance) -> tuple[int | str, ...]:
    how = SHOWN if is_shown(result, row) else Message("add ", Option("max_moves", row.moves))
    proof = _proof(row.moves, row.moves_lower_bound)
    return row.plan.workers, reassignments_of(result, row), row.moves, proof, how


def _proof(found: int, bound: int) -> str:
    return "proved" if bound >= found else "not proved" + f"; at least {bound:,}" * (bound > 0)
