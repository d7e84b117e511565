"""The advice in a message, as buttons: each names its options, and applies them all."""

from collections.abc import Sequence
from typing import Any

from malbp.app.controls import as_action
from malbp.app.derived import numbers
from malbp.app.derived.settings import RULES
from malbp.app.derived.work import Work
from malbp.app.editing.lists import with_edits
from malbp.app.editing.reading import with_option_set
from malbp.app.editing.settings import with_typed
from malbp.app.fields import Fields, Json
from malbp.app.stored.state import Edit, State, frozen
from malbp.io.tables.infer.columns.choice import ADDING_UP, ROLES
from malbp.io.tables.understood import TIME_PART
from malbp.io.unattended import CURE
from malbp.problem.errors import InputError
from malbp.problem.limits import is_amount
from malbp.problem.messages import (
    Option,
    Placeholder,
    advice_in,
    column_roles,
    options_in,
    without_advice,
)
from malbp.problem.splitting import PARTS_IN_A_CYCLE, parts_by_whole, split

_READING = ("sheet", "encoding", "decimal", "two_sided", "precedence", "edges", "order_book")
_TYPED = {
    "cycle_time": "takt",
    "stations": "stations",
    "max_workers": "crew",
    "drift": "drift",
    "buffers": "buffers",
    "move_window": "window",
    "unit": "unit",
}
_WITH = {"cycle_time": {"pace": "takt"}, "drift": {"flow": "conveyor"}, "buffers": {"flow": "free"}}


def apart(work: Work, message: str) -> tuple[str, list[Json]]:
    """Return a message and its buttons, which take the place of the advice that was tried."""
    tried, text = advice_in(message), without_advice(message)
    if not all(_is_settable(work, option) for one in tried for option in one.options):
        return message, []
    offered = [
        _button(work, one.options, one.case, str(one.gives or "") * one.changes) for one in tried
    ]
    return text, [*offered, *buttons(work, text)]


def buttons(work: Work, message: str) -> list[Json]:
    """Return a button for each option of a message that the app can set as it is advised."""
    options = {repr(option): option for option in options_in(message)}
    return [_button(work, [option]) for option in options.values() if _is_settable(work, option)]


def _button(work: Work, options: Sequence[Option], case: str = "", gives: str = "") -> Json:
    label = ", ".join(
        filter(None, (case, as_action(options, work.line.unit if work.has_line else "")))
    )
    command = {"do": "advice", "options": [list(option) for option in options]}
    return {"label": label[0].upper() + label[1:], "gives": gives, "command": command}


def with_advice(work: Work, fields: Fields) -> State:
    listed = fields.values.get("options")
    pairs = isinstance(listed, list) and all(isinstance(o, list) and len(o) == 2 for o in listed)
    if not (pairs and listed and all(isinstance(setting, str) for setting, _ in listed)):
        raise InputError("the request's options must be pairs of a setting and a value")
    for option in map(Option._make, listed):
        if not _is_settable(work, option):
            raise InputError(f"the app cannot set {option.setting!r:.40} like that")
        work = work.then(_with(work, option))
    return work.state


def is_outdated(work: Work, warning: str) -> bool:
    """The reader does not know the cycle time that was typed, nor the splits made since."""
    return Option("split") in options_in(warning) and not whole_cures(work)


def whole_cures(work: Work) -> list[str]:
    cycle = work.line.cycle_time if work.ready else 0
    longest = {task.id: max(task.times.values(), default=0) for task in work.line.tasks}
    return [
        i
        for i, time in longest.items()
        if i.endswith(CURE) and time * PARTS_IN_A_CYCLE > (cycle or 0)
    ]


def _is_settable(work: Work, option: Option) -> bool:
    setting, value = option
    if setting == "columns":
        roles = column_roles(option)
        return bool(roles) and all(role in ROLES and _is_plain(header) for role, header in roles)
    if setting in _READING:
        return _is_plain(value) or (setting == "two_sided" and value in (None, True))
    if setting == "split":
        return value is None and work.ready and bool(whole_cures(work))
    if setting == "cycle_rule":
        return work.has_line and value in RULES.values()
    return (
        work.has_line
        and setting in _TYPED
        and (is_amount(value) or (_is_plain(value) and value != "open"))
    )


def _is_plain(value: Any) -> bool:
    return isinstance(value, str) and not isinstance(value, Placeholder) and value.isprintable()


def _with(work: Work, option: Option) -> State:
    setting, value = option
    if setting == "columns":
        return _with_columns(work, column_roles(option))
    if setting in _READING:
        return with_option_set(work, setting, True if setting == "two_sided" else value)
    if setting == "split":
        parts = parts_by_whole(split(work.line, dict.fromkeys(cures := whole_cures(work))))
        return with_edits(work, [Edit("split", cure, value=len(parts[cure])) for cure in cures])
    if setting == "cycle_rule":
        return with_typed(work, {"flow": next(f for f, rule in RULES.items() if rule == value)})
    text = numbers.shown(value) if isinstance(value, int | float) else str(value)
    return with_typed(work, {_TYPED[setting]: text, **_WITH.get(setting, {})})


def _with_columns(work: Work, given: list[tuple[str, str]]) -> State:
    reading, advised = work.state.reading, {role for role, _ in given} - ADDING_UP
    advised |= {TIME_PART} if "time" in advised else set()
    roles = {column: role for column, role in reading.roles.items() if role not in advised}
    for role, header in given:
        is_a_sum = role == "time" and "+" in header and header not in work.file.roles
        roles |= dict.fromkeys(header.split("+"), TIME_PART) if is_a_sum else {header: role}
    return work.state.replace(reading=reading._replace(roles=frozen(roles)))
