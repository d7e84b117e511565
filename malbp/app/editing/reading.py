"""Corrections of how the file is read. Nothing else in the state changes with them."""

from collections.abc import Mapping
from typing import Any

from malbp.app.derived.work import Work
from malbp.app.fields import Fields
from malbp.app.stored.state import Reading, State, frozen
from malbp.io.order_book import DRAWN
from malbp.io.tables.infer.columns.choice import ADDING_UP, ONE_COLUMN, ROLES, ROW_NUMBERS
from malbp.io.tables.understood import TIME_PART

ENCODINGS = ("utf-8", "utf-16", "cp1250", "cp1251", "cp1252", "cp1254", "cp932", "cp949", "gb18030")
_CHOICES = {
    "encoding": ENCODINGS,
    "decimal": (".", ","),
    "precedence": ("rows",),
    "order_book": (DRAWN,),
}
_OPTIONS = (*_CHOICES, "sheet", "numbered", "two_sided", "edges", "roles")


def with_role(work: Work, fields: Fields) -> State:
    """Give a column a role or, with an empty one, leave it to the reader again."""
    reading, shown = work.state.reading, work.file.roles
    if fields.values.get("role") == "":
        gone = fields.one_of("column", reading.roles)
        return _with_roles(work, {c: role for c, role in reading.roles.items() if c != gone})
    column, role = fields.one_of("column", shown), fields.one_of("role", (*ROLES, TIME_PART))
    roles = dict(reading.roles)
    # The reader stops looking for a role once it is given, so the columns it found are named too.
    for affected in {role, shown[column]}.intersection((*ROLES, TIME_PART)):
        if affected not in (*ONE_COLUMN, *ADDING_UP - {"info"}):
            roles |= {other: affected for other in shown if shown[other] == affected}
    if role == TIME_PART and TIME_PART not in shown.values():
        roles |= {other: TIME_PART for other in shown if shown[other] == "time"}
    if role in ONE_COLUMN:
        roles = {other: held for other, held in roles.items() if held != role}
    return _with_roles(work, roles | {column: role})


def with_option(work: Work, fields: Fields) -> State:
    """Change one of the other things that a file can leave open."""
    state, reading = work.state, work.state.reading
    match option := fields.one_of("option", _OPTIONS):
        case "numbered":
            roles = {column: role for column, role in reading.roles.items() if role != "id"}
            return _with_roles(work, roles | ({ROW_NUMBERS: "id"} if fields.flag("value") else {}))
        case "roles":
            return _with_roles(work, {})
        case "edges":
            return state.replace(reading=_with_options(reading._replace(edges=None), {"edges": ""}))
        case "sheet":
            value: Any = fields.text("value")
        case "two_sided":
            value = fields.flag("value")
        case _:
            value = fields.one_of("value", ("", *_CHOICES[option]))
    return with_option_set(work, option, value)


def with_option_set(work: Work, option: str, value: Any) -> State:
    reading = _with_options(work.state.reading, {option: value})
    reading = reading._replace(book=None) if option == "order_book" else reading
    return work.state.replace(reading=_following_columns(work, reading))


def _with_options(reading: Reading, options: Mapping[str, Any]) -> Reading:
    return reading._replace(options=frozen({**reading.options, **options}))


def _with_roles(work: Work, roles: Mapping[str, str]) -> State:
    order = {name: place for place, name in enumerate(work.file.roles)}
    ordered = sorted(roles.items(), key=lambda pair: order.get(pair[0], 0))
    return work.state.replace(reading=work.state.reading._replace(roles=frozen(dict(ordered))))


def _following_columns(work: Work, new: Reading) -> Reading:
    """Another encoding spells the headers in another way, but the columns are the same."""
    old = work.state.reading
    if new.options.get("encoding") == old.options.get("encoding") or not old.roles:
        return new
    headers = work.then(reading=new._replace(roles=frozen({}))).file.roles
    if len(headers) != len(work.file.roles):
        return new
    spelt = dict(zip(work.file.roles, headers, strict=True))
    return new._replace(roles=frozen({spelt.get(c, c): role for c, role in old.roles.items()}))
