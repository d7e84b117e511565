"""What a saved workbook or JSON carries for the app: settings as typed, today's plan and pins.

The file's own line comes first. So a typed setting is taken up only if it still leads to that line.
"""

import json
from contextlib import suppress

from malbp.app.derived import settings
from malbp.app.derived.work import Work
from malbp.app.editing import pins
from malbp.app.fields import Json
from malbp.app.stored.parts import DAMAGE
from malbp.app.stored.state import Draft
from malbp.io.draft import Draft as Notes
from malbp.io.saved.plan_json import plan_from_json, plan_to_json
from malbp.io.tables.formats.loading import is_workbook, load_sheets
from malbp.io.tables.template.plan_workbook import APP_SHEET
from malbp.problem.errors import InputError

KEY = "app"
_CELL = 30_000  # characters, of the 32,767 that a cell holds


def memo_of(work: Work) -> Json:
    state, planned = work.state, work.has_plan
    return {
        "typed": dict(state.settings),
        "stations": len(work.keys) if planned and not work.line.stations else None,
        "today": plan_to_json(work.before) if work.today and work.before else None,
        "pins": list(work.pins) if planned else [],
        "pinned": work.positions(state.pinned_stations),
        "frozen": work.positions(state.frozen),
    }


def as_cells(memo: Json) -> list[str]:
    """The brackets keep a spreadsheet from trimming a cell, or taking it for a formula."""
    text = json.dumps(memo)
    return [f"[{text[start : start + _CELL]}]" for start in range(0, len(text), _CELL)]


def memo_in(data: bytes) -> Json | None:
    with suppress(*DAMAGE):
        if not is_workbook(data):
            return dict(json.loads(data)[KEY])
        sheets = load_sheets(data, None, Notes(""), lambda _: [APP_SHEET])
        sheet = next((sheet for sheet in sheets if sheet.name == APP_SHEET), None)
        if sheet:
            return dict(json.loads("".join(sheet.text(row, 0)[1:-1] for row in sheet.filled_rows)))
    return None


def with_memo(work: Work, memo: Json) -> Work:
    """Take up as much of a memo as fits the file. A part that is damaged is passed over."""
    for take in (_with_typed, _with_today, _with_pins):
        with suppress(*DAMAGE):
            work = take(work, memo)
    return work


def _with_typed(work: Work, memo: Json) -> Work:
    line, typed = work.line, {str(field): str(text) for field, text in memo["typed"].items()}
    for prefixes in (*settings.GROUPS, *((field,) for field in settings.BESIDE_THE_LINE)):
        own = {
            f: t for f, t in typed.items() if f.removeprefix(settings.TYPED_IN).startswith(prefixes)
        }
        tried = work.then(settings={**work.state.settings, **own})
        if not tried.faulty and tried.line == line:
            work = tried
    if memo["stations"] and memo["stations"] == line.stations:
        tried = work.then(settings={**work.state.settings, "stations": ""})
        work = tried if tried.line.stations is None and not tried.faulty else work
    return work


def _with_today(work: Work, memo: Json) -> Work:
    if not memo["today"]:
        return work
    today = work.stations.placed(plan_from_json(memo["today"], "today's plan", ""))
    own = work.derived.plan
    return work.then(baseline=Draft(today, "today"), plan=own and Draft(own, "file"))


def _with_pins(work: Work, memo: Json) -> Work:
    placed = work.plan.station_by_task()
    work = work.then(pins.with_task_pins(work, filter(placed.__contains__, memo["pins"]), True))
    for key, with_station in (("pinned", pins.with_station_pin), ("frozen", pins.with_frozen)):
        for number in memo[key]:
            with suppress(InputError):
                work = work.then(with_station(work, number, True))
    return work
