"""Every claim that the page makes about a plan: where it came from, and what is proved of it."""

from malbp.app.derived.question import AFRESH, FEW_MOVES, LEAST_CHANGE, applying, bound
from malbp.app.derived.work import Work
from malbp.app.editing import searching
from malbp.app.stored.state import Answer
from malbp.problem.changes import reassignments
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.problem.result import Rebalance, Status
from malbp.report import wording

ORIGINS = {"today": "Today's plan", "chosen": "The plan you chose"}
_SOURCES = {
    "today": "Today's plan",
    "file": "The plan in the file",
    "recommended": "The recommended plan",
    "chosen": "The plan you chose",
    "re-solve": "A re-solved plan",
}


def source(work: Work) -> str:
    assert work.draft
    return _SOURCES[work.draft.source] + ", with your changes" * work.draft.edited


def standing(work: Work) -> str:
    """Return how far the plan's workers are from the fewest that the line can have."""
    least, workers = bound(work), work.plan.workers
    front = applying(work, work.state.front)
    if least is None:
        return "no plan can meet these settings"
    if not least:
        return ""
    if not work.evaluation.valid:
        return f"at least {least} are needed"
    if workers == least:
        return "the fewest possible, proved"
    if front and front.result.plans[0].workers == least:
        return f"{workers - least} more than the best plan"
    return f"at most {workers - least} above the best possible"


def search_promise(work: Work) -> str:
    """Return what a search from scratch will do to the plan on show."""
    if searching.is_own_work(work):
        return "Your plan stays as it is until you choose another."
    return "Its recommended plan takes the place of the one on show." if work.draft else ""


def scope(work: Work, answer: Answer) -> str:
    """Return the limits that an answer's proofs rest on, as in " with your pins"."""
    if answer.search.aim == AFRESH:
        return ""
    state, line = work.state, answer.result.line
    limits = {
        "your pins": work.pins or work.positions(state.pinned_stations),
        "the frozen stations": work.today and work.positions(state.frozen),
        "the move window": work.derived.values.get("window") is not None,
        "that many moves": answer.search.max_moves is not None,
    }
    named = " and ".join(words for words, held in limits.items() if held)
    kept = work.line.stations or (
        answer.pinned and line.stations and not answer.result.stations_lower_bound
    )
    fixed = (
        f" on {count(line.stations or 0, 'station')}"
        if kept and not (named and work.line.stations)
        else ""
    )
    return fixed + (f" with {named}" if named else "")


def failure(work: Work, answer: Answer) -> str:
    result = answer.result
    if result.status is not Status.INFEASIBLE:
        when = "before you stopped" if result.statistics.interrupted else "in that time"
        return f"No plan was found {when}, but one may exist"
    most = result.settings.goal.workers
    heads = f" for at most {wording.people(most)}" if most else ""
    return f"No plan exists{heads}{scope(work, answer) or ' with these settings'}"


def counted_from(work: Work, answer: Answer, plan: Plan) -> Plan:
    """Return the start of a re-solve, to set beside one of its plans."""
    start = work.today or answer.start
    assert start
    return work.beside(start, work.stations.keys(len(plan.stations)))


def offer(work: Work, answer: Answer, row: Rebalance) -> tuple[str, str]:
    """Return a plan that a re-solve offers, and what is proved of it."""
    start = counted_from(work, answer, row.plan)
    if answer.search.aim == LEAST_CHANGE:
        found, least = reassignments(start, row.plan), row.reassignments_lower_bound or 0
        label = f"{wording.people(row.plan.heads)}, {count(found, 'reassignment')}"
    else:
        found, least = len(row.plan.moves_from(start)), row.moves_lower_bound
        label = f"{count(row.plan.workers, 'worker')}, {count(found, 'move')}"
    return label, _fewest(found, least) if found else ""


def resolved(work: Work) -> str:
    """Return what the latest re-solve did, if its first plan is the one on show."""
    answer = applying(work, work.state.latest)
    if answer is None or searching.in_use(work, list(answer.result.plans[:1])) is None:
        return ""
    start = counted_from(work, answer, work.plan)
    origin = "today's plan" if work.today else "the plan before"
    words = _least_change if answer.search.aim == LEAST_CHANGE else _fewest_workers
    return words(work, answer, start, origin)


def _least_change(work: Work, answer: Answer, start: Plan, origin: str) -> str:
    result, people = answer.result, wording.people(work.plan.heads)
    if not (changed := reassignments(start, work.plan)):
        return f"No task has to change hands: the line holds with {people}."
    heads = count(result.head_count or work.plan.workers, "worker")
    proof = _fewest(changed, result.reassignments_lower_bound or 0)
    found = f"{people} and {count(changed, 'reassignment')} from {origin}"
    return f"{found}. For up to {heads}{scope(work, answer)}: {proof}."


def _fewest_workers(work: Work, answer: Answer, start: Plan, origin: str) -> str:
    gap, limits = answer.result.workers_gap, scope(work, answer)
    said, moves = count(work.plan.workers, "worker"), len(work.plan.moves_from(start))
    if gap == 0:
        said += f", proved to be the fewest possible{limits}"
    elif gap:
        said += f"; at most {gap} fewer may be possible{limits}"
    said += f". {count(moves, 'task')} changed station from {origin}"
    if (least := answer.result.moves_lower_bound) and gap == 0 and answer.search.aim == FEW_MOVES:
        said += ", as few as it takes" if moves <= least else f"; at least {least} must"
    return f"Re-solved: {said}."


def _fewest(found: int, least: int) -> str:
    if least >= found:
        return "proved to be the fewest"
    return "not proved to be the fewest" + f"; at least {least} are needed" * (least > 1)


def has_ties(work: Work) -> bool:
    state = work.state
    return bool(state.pins or state.pinned_stations or state.frozen or state.settings.get("window"))
