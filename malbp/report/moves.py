"""What a report says about the tasks that change station in a rebalance."""

from malbp.problem.messages import Message, Option, if_offered
from malbp.problem.result import Result

HEADER = ("Workers", "Moves", "Fewest possible?", "To get this plan")
TITLE = "More workers can save moves"


def workers_against_moves(result: Result) -> list[tuple[int, int, str, str]]:
    """Return the rows under `HEADER`; none unless there is a choice."""
    rows: list[tuple[int, int, str, str]] = []
    for number, row in enumerate(result.rebalances):
        bound = row.moves_lower_bound
        proof = (
            "proved" if bound >= row.moves else "not proved" + f"; at least {bound:,}" * (bound > 0)
        )
        option = (
            Message("add ", Option("max_moves", row.moves)) if number else "it is the one shown"
        )
        rows.append((row.plan.workers, row.moves, proof, option))
    return rows if len(rows) > 1 else []


def goal_hint(result: Result) -> str:
    """Point to the goal that minimises moves, if another goal has moved any task."""
    current = result.settings.current
    if current is None or result.settings.goal.kind == "fewest-moves":
        return ""
    if not any(plan.moves_from(current) for plan in result.plans):
        return ""
    remedy = if_offered("; ", Option("goal", "fewest-moves"), " does")
    return "This search did not seek the fewest moves" + remedy + "."
