"""Plans as JSON: inside a result, ours or anyone's, or on their own."""

from collections.abc import Iterator, Mapping
from typing import Any

from malbp.io.saved.json_text import NEWEST_FORMAT, check_format
from malbp.io.saved.line_json import id_from_json
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_STATIONS, MAX_TASKS
from malbp.problem.plan import Plan, ScoredPlan

PEOPLE_FORMAT = 3  # the first that holds their names, and turns
_MOST_EMPTY = (
    20_000  # plans, stations and workers with no task in one file: each is a fault to list
)


def plan_to_json(plan: Plan) -> dict[str, Any]:
    """Return a plan as plain JSON values, with its objectives if it has them."""
    fields: dict[str, Any] = {"stations": [[*map(list, crew)] for crew in plan.stations]}
    if any(plan.turns):
        fields["turns"] = [*map(list, plan.turns)]
    if plan.names_people:
        fields["people"] = [*map(list, plan.people)]
    if not isinstance(plan, ScoredPlan):
        return fields
    return {
        "workers": plan.workers,
        "load_std": float(plan.load_std),
        "cycle_deviation": float(plan.cycle_deviation),
        **({} if plan.reassignments is None else {"reassignments": plan.reassignments}),
        **fields,
    }


def plan_from_json(value: Any, place: str, source: str) -> Plan:
    """Return the plan in an object with `stations`, or in that nested list itself."""
    stations = value.get("stations") if isinstance(value, Mapping) else value

    def listed(items: Any, where: str, what: str, most: int = MAX_TASKS) -> list[Any]:
        if not isinstance(items, list):
            raise InputError(f"{where} must be a list of {what}, not {items!r:.40}", source)
        if len(items) > most:
            raise InputError(f"{where} lists more than the limit of {most:,} {what}", source)
        return items

    def task_ids(items: Any, where: str) -> list[str]:
        ids = [id_from_json(i) for i in listed(items, where, "task ids")]
        if wrong := [i for i in ids if not isinstance(i, str)]:
            raise InputError(f"{where}: {wrong[0]!r:.40} is not a task id", source)
        return ids

    def by_station(key: str, items: Any) -> Iterator[tuple[int, Any]]:
        return enumerate(listed(items, f'{place}: "{key}"', "stations", MAX_STATIONS), 1)

    crews = []
    for j, crew in by_station("stations", stations):
        workers = enumerate(listed(crew, f"{place}: station {j}", "workers"), 1)
        crews.append([task_ids(ids, f"{place}: station {j}, worker {k}") for k, ids in workers])
    more = value if isinstance(value, Mapping) else {}
    turns, people = more.get("turns"), more.get("people")
    if turns is not None:
        each = by_station("turns", turns)
        turns = [task_ids(ids, f"{place}: the turns of station {j}") for j, ids in each]
    if people is not None:
        each, where = by_station("people", people), f'{place}: each station of "people"'
        people = [[*map(id_from_json, listed(names, where, "names"))] for _, names in each]
    try:
        plan = Plan(crews).with_turns(turns) if turns else Plan(crews)
        return plan if people is None else plan.with_people(people)
    except InputError as error:
        raise InputError(f"{place}: {error}", source) from None


def plans_from_json(value: Any, source: str) -> tuple[Plan, ...]:
    """Return the plans of a result, of a list of plans, or the one bare plan. None is checked."""
    if isinstance(value, Mapping):
        check_format(value, source, NEWEST_FORMAT)
        if "plans" not in value and ("tasks" in value or "stations" not in value):
            what = "this is a line, not a plan" if "tasks" in value else "there is no plan here"
            raise InputError(f'{what}: give a result with "plans" or an assignment sheet', source)
        entries = value.get("plans", [value])
    elif isinstance(value, list) and value and isinstance(value[0], Mapping):
        entries = value
    else:
        entries = [value]
    if not isinstance(entries, list):
        raise InputError('"plans" must be a list of plans', source)
    plans, empty = [], 0
    for number, entry in enumerate(entries, 1):
        plans.append(plan_from_json(entry, f"plan {number}", source))
        crews = plans[-1].station_values
        empty += (not crews) + sum(crew.count(()) + (not (crew or crew.turns)) for crew in crews)
        if empty > _MOST_EMPTY:
            message = f"more than {_MOST_EMPTY:,} of its plans, stations and workers have no task"
            raise InputError(message, source)
    return tuple(plans)
