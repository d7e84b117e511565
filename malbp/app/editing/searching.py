"""What a search's answer does to the state, and taking up one of the plans that it offers."""

from typing import Any

from malbp.app.derived import numbers, settings
from malbp.app.derived.question import AFRESH, Question, applying, same_work
from malbp.app.derived.stations import key_by_task
from malbp.app.derived.work import Work
from malbp.app.editing.lists import with_edits
from malbp.app.editing.settings import with_typed
from malbp.app.stored.state import Answer, Draft, Edit, Search, Source, State
from malbp.problem.plan import Plan, Station
from malbp.problem.result import Remedy, Status
from malbp.report import wording
from malbp.solving.rebalance.staffing import staffed

_FIELDS = {
    "max_moves": "max_moves",
    "workers": "head_count",
}  # of the remedies that are no part of the line


def starts(work: Work, search: Search) -> list[Plan]:
    """Return the plans that a search may go on from."""
    answer = applying(work, work.state.front if search.aim == AFRESH else work.state.latest)
    found = (
        [*answer.result.plans, *(row.plan for row in answer.result.rebalances)] if answer else []
    )
    return list(dict.fromkeys([*found, work.plan] if work.has_plan else found))


def is_own_work(work: Work) -> bool:
    """Whether a search from scratch leaves the plan alone: all but an untouched recommendation."""
    draft, state = work.draft, work.state
    untouched = draft and draft.source == "recommended" and not draft.edited
    return bool(draft and (not untouched or state.pins or state.pinned_stations))


def concluded(work: Work, answer: Answer) -> State:
    """Return the state after a search. Its plan is put in use only if the question still stands."""
    state, result = work.state.replace(search=answer.search), answer.result
    if not result.plans:
        return state.replace(latest=answer)
    if answer.search.aim != AFRESH:
        work = work.then(state.replace(latest=answer))
        return with_offer(work, result.plans[0]) if applying(work, answer) else work.state
    earlier = applying(work, state.front)
    if earlier and _is_better(earlier, answer):  # as after an early stop
        answer = earlier
    latest = applying(work, state.latest)
    work = work.then(
        state.replace(front=answer, latest=latest if latest and latest.result.plans else None)
    )
    if is_own_work(work) or not applying(work, answer):
        return work.state
    return with_found(work, answer.result.plans[0], "recommended", answer)


def with_found(work: Work, plan: Plan, source: Source, answer: Answer | None) -> State:
    """Take up a plan that was found from scratch, with today's people. Pins that it keeps stay."""
    today = work.today and work.beside(work.today, work.stations.keys(len(plan.stations)))
    if today:
        plan = staffed(
            work.line.replace(stations=len(plan.stations)), today, plan.with_people(None)
        )
    state, draft = work.state, Draft(work.stations.placed(plan), source, answer)
    homes = key_by_task(draft.placed)
    new = dict(zip(draft.placed.keys, plan.stations, strict=True))
    old = dict(zip(work.keys, work.plan.stations, strict=True)) if work.has_plan else {}
    return state.replace(
        plan=draft,
        baseline=state.baseline if today else draft._replace(source="chosen", answer=None),
        pins={task: key for task, key in state.pins.items() if homes.get(task) == key},
        pinned_stations=tuple(k for k in state.pinned_stations if new.get(k) == old.get(k)),
    )


def with_offer(work: Work, plan: Plan) -> State:
    """Take up a plan of the latest re-solve."""
    placed = work.stations.placed(_with_spare_names(work, plan))
    return work.state.replace(plan=Draft(placed, "re-solve", work.state.latest))


def in_use(work: Work, plans: list[Plan]) -> int | None:
    """Return which of some plans is on show, counted from 0."""
    shown = work.plan if work.has_plan else None
    return next(
        (k for k, own in enumerate(plans) if shown and same_work(work.line, own, shown)), None
    )


def remedied(work: Work, answer: Answer, remedy: Remedy) -> Question:
    """Return the search to run again, on the work with a remedy's setting and its plan in use."""
    search, line = answer.search, work.line
    value: Any = wording.remedy_option(remedy, line).value
    if remedy.setting in _FIELDS:
        state = with_typed(work, {_FIELDS[remedy.setting]: numbers.shown(value)})
        if remedy.setting == "max_moves":
            search = search._replace(max_moves=int(value))
    elif remedy.setting == "cycle_time":
        state = with_typed(work, {"pace": "takt", "takt": numbers.shown(value)})
    elif remedy.setting == "split":
        state = with_edits(work, [Edit("split", task, value=n) for task, n in value.items()])
    else:
        state = with_typed(work, settings.changed_fields(line, remedy.applied_to(line)))
    after = work.then(state)
    if search.aim == AFRESH:
        return Question(after.then(with_found(after, remedy.plan, "recommended", None)), search)
    placed = after.stations.placed(_with_spare_names(work, remedy.plan))
    return Question(after.then(plan=Draft(placed, "re-solve")), search, answer.start)


def _is_better(one: Answer, other: Answer) -> bool:
    first, second = one.result, other.result
    proved = first.status is Status.OPTIMAL and second.status is not Status.OPTIMAL
    return proved or first.plans[0].objectives[:2] < second.plans[0].objectives[:2]


def _with_spare_names(work: Work, plan: Plan) -> Plan:
    """Give unnamed posts to people of the plan on show who have none, nearby first."""
    used = {name for people in plan.people for name in people}
    spare = {
        n: j for j, people in enumerate(work.plan.people) for n in people if n and n not in used
    }
    if not spare:
        return plan
    people = [list(names) for names in plan.people]
    vacant = [(j, k) for j, names in enumerate(people) for k, name in enumerate(names) if not name]
    for anywhere in (False, True):
        for j, k in vacant:
            name = next((name for name, home in spare.items() if anywhere or home == j), None)
            if name and not people[j][k]:
                people[j][k] = name
                del spare[name]
    return Plan(list(map(Station, plan.stations, people)))
