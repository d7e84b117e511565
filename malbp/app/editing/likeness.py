"""Making a re-solved plan look like the one before, wherever the difference gains nothing.

To the solver the workers of a station are alike. To the planner they are people.
"""

from malbp.app.editing.plans import Crew
from malbp.app.work.state import State
from malbp.evaluation.evaluator import evaluate
from malbp.problem.errors import SolverBugError
from malbp.problem.plan import Plan


def like_before(state: State, found: Plan, keep_crews: bool) -> Plan:
    """Return a valid plan with the pinned stations as they were, and workers in their old order.

    With `keep_crews`, any station that has the same tasks and as many workers stays as it was too,
    unless it broke a rule. No other station is affected, since each is timed by itself.
    """
    line, before = state.needs_line(), state.needs_plan().stations
    pairs = dict(enumerate(zip(before, found.stations, strict=True), 1))

    def keeping(kept: set[int]) -> Plan:
        kept = kept.union(state.pinned_stations)
        return Plan([old if j in kept else _matched(old, new) for j, (old, new) in pairs.items()])

    same = {j for j, (old, new) in pairs.items() if keep_crews and _outline(old) == _outline(new)}
    plan = keeping(same - {fault.station for fault in evaluate(line, keeping(same)).violations})
    for fault in evaluate(line, plan).violations:
        raise SolverBugError(fault.message)
    return plan


def _outline(crew: Crew) -> tuple[int, set[str]]:
    return len(crew), {task for ids in crew for task in ids}


def _matched(old: Crew, new: Crew) -> Crew:
    """Put each new worker in the place of the old one with whom they share most tasks."""
    shared = [(-len({*a} & {*b}), k, n) for k, a in enumerate(old) for n, b in enumerate(new)]
    place: dict[int, int] = {}
    for _, k, n in sorted(shared):
        if n not in place and k not in place.values():
            place[n] = k
    return [new[n] for n in sorted(range(len(new)), key=lambda n: place.get(n, len(old)))]
