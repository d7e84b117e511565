"""What a search asks of `solve`, and what its result does to the state."""

import dataclasses
from dataclasses import dataclass
from typing import cast

from malbp.app.controls import as_control
from malbp.app.editing import pins, settings
from malbp.app.editing.likeness import like_before
from malbp.app.editing.opening import TODAY
from malbp.app.fields import Fields, Json
from malbp.app.work.state import State
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_TASKS
from malbp.problem.messages import worded
from malbp.problem.plan import Plan
from malbp.problem.result import Remedy, Result
from malbp.report.wording import count
from malbp.solving.rebalance.staffing import staffed

CHOSEN = "The plan you chose"
_GOALS = {"afresh": "front", "few-moves": "fewest-moves", "balance": "recommended"}
_MOST_SECONDS = 24 * 3600


@dataclass(frozen=True)
class Search:
    """`afresh` finds the front. The other aims start from the plan, and keep its pins."""

    aim: str
    seconds: int
    max_moves: int | None = None

    @classmethod
    def of(cls, fields: Fields) -> "Search":
        aim, seconds = fields.one_of("aim", _GOALS), fields.whole("seconds", 1, _MOST_SECONDS)
        limited = fields.has("max_moves") and aim != "afresh"
        return cls(aim, seconds, fields.whole("max_moves", 0, MAX_TASKS) if limited else None)


def arguments(state: State, search: Search, start: Plan | None = None) -> Json:
    """Return the arguments of `malbp.solve`."""
    line = state.needs_line()
    if state.form_faults or line.cycle_time is None:
        raise InputError("a setting is missing or cannot be read; see Set up")
    starts = [start] if start else []
    given: Json = {"goal": _GOALS[search.aim], "time_limit": search.seconds}
    if search.aim == "afresh":
        starts += state.result.plans if state.result else ()
        starts += [state.needs_plan()] if state.has_plan and state.evaluation.valid else ()
        return given | {"line": line, "warm_start": starts}
    from_plan = {"current": state.needs_plan(), "max_moves": search.max_moves}
    return given | from_plan | {"line": pins.pinned_line(state), "warm_start": starts}


def concluded(state: State, search: Search, result: Result) -> tuple[State, str]:
    """Return the state after a search, and a sentence on what a re-solve did."""
    state = state.replace(search=vars(search), failure=None)
    # Worded now, since they are stored as text.
    notes = tuple(worded(note, as_control) for note in result.notes)
    result = dataclasses.replace(result, notes=notes, reason=worded(result.reason, as_control))
    if not result.plans:
        return state.replace(failure=result), ""
    pinned = bool(state.pinned_tasks or state.pinned_stations)
    free = not pinned and search.max_moves is None and state.needs_line().stations is not None
    if free or search.aim == "afresh":
        state = state.replace(bound=max(state.bound or 0, result.workers_lower_bound or 0))
    if search.aim == "afresh":
        edited = is_own_work(state)
        state = state.replace(result=result)
        return state if edited else with_choice(state, result.plans[0]), ""

    def tidied(found: Plan) -> Plan:
        return like_before(state, found, keep_crews=search.aim == "few-moves")

    after = state.with_plan(tidied(result.plans[0]))
    rows = [(row.moves, tidied(row.plan)) for row in result.rebalances]
    after = after.replace(alternatives=rows)
    return after, _outcome(state.needs_plan(), after.needs_plan(), result, pinned)


def is_own_work(state: State) -> bool:
    """Whether the plan is today's, or was edited or pinned, so that no search may replace it."""
    origin = state.origin
    untouched = origin and origin.name == CHOSEN and origin.plan == state.plan
    return bool(state.plan and (not untouched or state.pinned_tasks or state.pinned_stations))


def with_choice(state: State, plan: Plan) -> State:
    """Take up a plan of the front. Moves are still counted from today's plan, if there is one."""
    today = state.origin.plan if state.origin and state.origin.name == TODAY else None
    if today and today.names_people:
        plan = staffed(state.needs_line(), today, plan.with_people(None))
    state = state.replace(pinned_tasks=(), pinned_stations=()).with_plan(plan)
    if state.origin and state.origin.name == TODAY:
        return state
    return state.replace(origin=state.snapshot(CHOSEN))


def remedied(state: State, remedy: Remedy) -> tuple[State, Search]:
    """Return the state with a remedy's setting, and the search to run again."""
    search = Search(**state.search)
    if remedy.setting == "max_moves":
        return state, Search(search.aim, search.seconds, cast(int, remedy.value))
    line = remedy.applied_to(state.needs_line())
    return settings.adopted(state, line), search


def _outcome(before: Plan, after: Plan, result: Result, pinned: bool) -> str:
    moves, workers = len(after.moves_from(before)), count(after.workers, "worker")
    limits = [
        *["your pins"] * pinned,
        *["that many moves"] * (result.settings.max_moves is not None),
    ]
    scope = f" with {' and '.join(limits)}" if limits else " on these stations"
    # A pinned station has the same tasks in every plan, so the gap is that of the other stations.
    if gap := result.workers_gap:
        proof = f"{workers}; at most {gap} fewer may be possible{scope}"
    else:
        proof = f"{workers}, proved to be the fewest possible{scope}"
    least = ""
    if moves and not gap and (fewest := result.moves_lower_bound) is not None:
        least = ", as few as it takes" if moves <= fewest else f"; at least {fewest} must"
    return f"Re-solved: {proof}. {count(moves, 'task')} changed station{least}."
