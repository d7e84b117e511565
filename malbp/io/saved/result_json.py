"""A result as JSON that stands alone: its line, plans, proofs, settings and statistics."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from typing import Any, get_args

from malbp.io.draft import Draft
from malbp.io.saved.json_text import NEWEST_FORMAT, check_format
from malbp.io.saved.line_json import (
    draft_from_json,
    format_of,
    line_from_json,
    line_to_json,
    plain_number,
    whole,
)
from malbp.io.saved.plan_json import plan_from_json, plan_to_json
from malbp.io.saved.result_check import check_claims, scored
from malbp.problem.changes import reversals
from malbp.problem.errors import InputError
from malbp.problem.goal import REBALANCES, Goal
from malbp.problem.limits import is_amount, is_count
from malbp.problem.line import Line
from malbp.problem.remedies import remedied_line
from malbp.problem.result import Proof, Rebalance, Remedy, Result, Settings, Statistics, Status

# Strict JSON has no such numbers, yet "no time limit" is a setting worth keeping.
_NOT_FINITE = ("inf", "-inf", "nan")
# The first format that has each remedy, and its kind of value.
_REMEDIES = {
    **dict.fromkeys(("cycle_time", "stations", "workers", "max_moves"), (1, "a number")),
    **dict.fromkeys(("max_workers", "drift"), (2, "a number")),
    "copies": (3, "a list"),
    **dict.fromkeys(("split", "worker_limits", "station_limits"), (3, "an object")),
}
_NEWER_REMEDIES = {2: "more_remedies", 3: "further_remedies"}  # their keys in an older format

_TIES = ("move_window", "freeze")

_KINDS: dict[str, Callable[[Any], bool]] = {
    "text": lambda value: isinstance(value, str),
    "a whole number": lambda value: is_count(value, 0),
    "a number": is_amount,
    'a number or "inf"': lambda value: value == "inf" or is_count(value) or _is_finite(value),
    "true or false": lambda value: isinstance(value, bool),
    "an object": lambda value: isinstance(value, Mapping),
    "a list": lambda value: isinstance(value, list),
    "a list of stations": lambda v: isinstance(v, list) and all(map(is_count, v)),
    "a list of text": lambda v: isinstance(v, list) and all(isinstance(i, str) for i in v),
}


def format_of_result(result: Result) -> int:
    """Return the oldest format that holds all of a result."""
    settings = result.settings
    plans = (*result.plans, *settings.warm_start, *filter(None, [settings.current]))
    newest = _is_tied(settings) or settings.goal.kind == "least-change"
    newest = newest or any(plan.names_people or any(plan.turns) for plan in plans)
    return max(format_of(result.line), 3 * newest)


def _is_tied(settings: Settings) -> bool:
    return settings.move_window is not None or bool(settings.freeze)


def result_to_json(result: Result) -> dict[str, Any]:
    """Return a result as plain, finite JSON values."""
    settings = result.settings
    asked = _encoded(dataclasses.replace(settings, warm_start=(), current=None))
    return {
        "format": format_of_result(result),
        "status": str(result.status),
        "workers_lower_bound": plain_number(result.workers_lower_bound),
        "proved": list(result.proved),
        "cycle_time_lower_bound": plain_number(result.cycle_time_lower_bound),
        "stations_lower_bound": plain_number(result.stations_lower_bound),
        **({"tightened": result.tightened} if result.tightened else {}),
        **_rebalances_to_json(result),
        "reason": result.reason,
        **({"culprits": list(result.culprits)} if result.culprits else {}),
        "notes": list(result.notes),
        "warnings": list(dict.fromkeys((*result.warnings, *result.line.remarks))),
        "plans": [plan_to_json(plan) for plan in result.plans],
        **_remedies_to_json(result),
        "settings": {
            **{
                key: value for key, value in asked.items() if key not in _TIES or _is_tied(settings)
            },
            "warm_start": [plan_to_json(plan) for plan in settings.warm_start],
            "current": plan_to_json(settings.current) if settings.current else None,
        },
        "statistics": _encoded(result.statistics),
        "line": line_to_json(result.line),
    }


def result_from_json(fields: Any, source: str = "") -> Result:
    """Return the result that these JSON values describe. Every plan passes the evaluator.

    Unknown keys are ignored, so that others may add their own.
    """
    if not isinstance(fields, Mapping) or "plans" not in fields:
        raise InputError('this is not a result: it has no "plans"', source)
    check_format(fields, source, NEWEST_FORMAT)
    if fields.get("line") is None:
        message = 'this result does not hold its "line"; score it with: malbp check LINE PLAN'
        raise InputError(message, source)
    line = line_from_json(fields["line"], f"{source}: line" if source else "line")
    try:
        result = _result(fields, line)
        check_claims(result)
    except InputError as error:
        raise InputError(error.faults, source) from None
    return result


def draft_in(fields: Any, source: str) -> Draft:
    """Return the line that JSON describes. A saved result holds its line, so it serves as one."""
    if not (isinstance(fields, Mapping) and "plans" in fields and "line" in fields):
        return draft_from_json(fields, source)
    draft = draft_from_json(fields["line"], source)
    if _KINDS["a list of text"](fields.get("warnings")):
        draft.recall(fields["warnings"])
    return draft


def _rebalances_to_json(result: Result) -> dict[str, Any]:
    fields = _given(result, "head_count", "reassignments_lower_bound")
    if result.rebalances or result.moves_lower_bound is not None:
        figures = "reassignments", "reassignments_lower_bound", "moves", "moves_lower_bound"
        fields["moves_lower_bound"] = result.moves_lower_bound
        fields["rebalances"] = [
            {"workers": row.plan.workers, **_given(row, *figures), "plan": plan_to_json(row.plan)}
            for row in result.rebalances
        ]
    if (
        (today := result.settings.current)
        and result.plans
        and result.settings.goal.kind in REBALANCES
    ):
        passed = reversals(today, result.plans[0]).items()
        fields["reversals"] = [
            {"task": task, "now_before": list(others)} for task, others in passed
        ]
    return fields


def _given(owner: object, *keys: str) -> dict[str, Any]:
    return {key: value for key in keys if (value := getattr(owner, key)) is not None}


def _remedies_to_json(result: Result) -> dict[str, Any]:
    """An older reader refuses a remedy that it does not know, but passes over a new key."""
    own = format_of_result(result)
    lists: dict[str, list[Any]] = {"remedies": []}
    for position, remedy in enumerate(result.remedies, 1):
        entry = {
            "setting": remedy.setting,
            "value": _encoded(remedy.value),
            "plan": plan_to_json(remedy.plan),
            "workers_lower_bound": plain_number(remedy.workers_lower_bound),
        }
        if (needed := _REMEDIES[remedy.setting][0]) > own:
            lists.setdefault(_NEWER_REMEDIES[needed], []).append(entry | {"position": position})
        else:
            lists["remedies"].append(entry)
    return lists


def _remedy_entries(fields: Mapping[str, Any]) -> list[Any]:
    keys = _NEWER_REMEDIES.values()
    lists = _typed(fields, "", remedies="a list", **dict.fromkeys(keys, "a list"))
    entries = list(lists.get("remedies", ()))
    newer = [
        (_typed(entry, f"{key}: ", position="a whole number").get("position") or math.inf, entry)
        for key in keys
        for entry in lists.get(key, ())
    ]
    for position, entry in sorted(newer, key=lambda pair: pair[0]):
        entries.insert(int(min(position - 1, len(entries))), entry)
    return entries


def _result(fields: Mapping[str, Any], line: Line) -> Result:
    if fields.get("status") not in list(Status):
        raise InputError(f"status must be one of {', '.join(Status)}")
    given = _typed(
        fields,
        "",
        workers_lower_bound="a whole number",
        cycle_time_lower_bound="a number",
        stations_lower_bound="a whole number",
        tightened="a whole number",
        moves_lower_bound="a whole number",
        head_count="a whole number",
        reassignments_lower_bound="a whole number",
        culprits="a list of text",
        proved="a list of text",
        reason="text",
        notes="a list of text",
        warnings="a list of text",
    )
    if not set(given.get("proved", ())) <= set(get_args(Proof)):
        raise InputError(f"proved may list only {', '.join(get_args(Proof))}")
    lists = _typed(fields, "", plans="a list", rebalances="a list")
    rows = enumerate(lists.get("rebalances", ()), 1)
    plans = enumerate(lists.get("plans", ()), 1)
    remedies = enumerate(_remedy_entries(fields), 1)
    return Result(
        line=line.replace(remarks=given["warnings"]) if given.get("warnings") else line,
        status=Status(fields["status"]),
        plans=tuple(scored(line, entry, f"plan {n}") for n, entry in plans),
        remedies=tuple(_remedy(entry, line, f"remedy {n}") for n, entry in remedies),
        rebalances=tuple(_rebalance(entry, line, f"rebalance {n}") for n, entry in rows),
        settings=_settings(fields.get("settings") or {}, line),
        statistics=_statistics(fields.get("statistics") or {}),
        **given,
    )


def _remedy(entry: Any, line: Line, place: str) -> Remedy:
    given = _typed(entry, f"{place}: ", setting="text", plan="an object")
    if given.get("setting") in _REMEDIES:
        given |= _typed(entry, f"{place}: ", value=_REMEDIES[given["setting"]][1])
    if len(given) < 3:
        raise InputError(f"{place} needs a setting ({', '.join(_REMEDIES)}), a value and a plan")
    changed = remedied_line(line, given["setting"], given["value"])
    if given["setting"] == "station_limits":  # the line's own form has tuples for lists
        given["value"] = {name: changed.station_limits[name] for name in given["value"]}
    plan = scored(changed, given["plan"], place)
    bound = _typed(entry, f"{place}: ", workers_lower_bound="a whole number")
    return Remedy(setting=given["setting"], value=given["value"], plan=plan, **bound)


def _rebalance(entry: Any, line: Line, place: str) -> Rebalance:
    kinds = {"moves": "a whole number", "moves_lower_bound": "a whole number", "plan": "an object"}
    given = _typed(entry, f"{place}: ", **kinds)
    if len(given) < len(kinds):
        raise InputError(f"{place} needs moves, a moves_lower_bound and a plan")
    stations = len(plan_from_json(given["plan"], place, "").stations)
    if stations != line.stations:  # the count was open, and each row has its own
        line = remedied_line(line, "stations", stations)
    given |= _typed(entry, f"{place}: ", reassignments_lower_bound="a whole number")
    return Rebalance(plan=scored(line, given.pop("plan"), place), **given)


def _settings(fields: Any, line: Line) -> Settings:
    given = _typed(
        fields,
        "settings: ",
        method="text",
        goal="an object",
        time_limit='a number or "inf"',
        evaluations="a whole number",
        seed="a whole number",
        threads="a whole number",
        parameters="an object",
        warm_start="a list",
        max_moves="a whole number",
        move_window="a whole number",
        freeze="a list of stations",
    )
    goal = _typed(
        given.pop("goal", {}),
        "settings: goal: ",
        kind="text",
        weights="a list",
        workers="a whole number",
        max_load_std="a number",
        max_cycle_deviation="a number",
    )
    starts, current = given.pop("warm_start", ()), fields.get("current")
    today = None if current is None else plan_from_json(current, "settings: current", "")
    return Settings(
        goal=Goal(**goal),
        warm_start=tuple(plan_from_json(plan, "settings: warm_start", "") for plan in starts),
        current=today and today.on(line),
        **_decoded(given),
    )


def _statistics(fields: Any) -> Statistics:
    given = _typed(
        fields,
        "statistics: ",
        seconds="a number",
        evaluations="a whole number",
        interrupted="true or false",
        versions="an object",
    )
    return Statistics(**given)


def _typed(fields: Any, place: str, **kinds: str) -> dict[str, Any]:
    """Return those of the named fields that are given, with lists as tuples."""
    if not isinstance(fields, Mapping):
        raise InputError(f"{place}expected an object, not {fields!r:.40}")
    given = {key: fields[key] for key in kinds if fields.get(key) is not None}
    given |= {key: whole(given[key]) for key in given if kinds[key] == "a whole number"}
    faults = [
        f"{place}{key} must be {kinds[key]}, not {value!r:.40}"
        for key, value in given.items()
        if not _KINDS[kinds[key]](value)
    ]
    if faults:
        raise InputError(faults)
    return {key: tuple(v) if isinstance(v, list) else v for key, v in given.items()}


def _is_finite(value: Any) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _encoded(value: Any) -> Any:
    if dataclasses.is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {str(key): _encoded(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_encoded(item) for item in value]
    if value is None or isinstance(value, str | bool):
        return value
    return plain_number(value) if math.isfinite(value) else str(float(value))


def _decoded(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {key: _decoded(item) for key, item in value.items()}
    if isinstance(value, list):
        return tuple(_decoded(item) for item in value)
    return float(value) if value in _NOT_FINITE else value
