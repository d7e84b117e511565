"""Scenarios side by side, each simulated as its own line moves."""

import io
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

from malbp.app import promises
from malbp.app.controls import plain
from malbp.app.derived import numbers, settings
from malbp.app.derived.question import same_work
from malbp.app.derived.work import Work
from malbp.app.editing import scenarios
from malbp.app.editing.settings import form_of
from malbp.app.fields import Json
from malbp.app.stored.state import Scenario
from malbp.app.views.plans import chart_data
from malbp.flow.running import RunTuning
from malbp.problem.changes import reassignments
from malbp.problem.errors import InputError
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.report import facts, wording
from malbp.simulation.simulate import simulate

# In percent of a task's time.
VARIATIONS = {"file": None, "0": 0.0, "10": 0.1, "20": 0.2, "30": 0.3}
PRESENT = "The plan now"
_FLOWS = {"pulse": "all together", "conveyor": "on a conveyor", "free": "each when done"}
_REMEMBERED = 48  # simulations: each scenario at two or three variations


class Column(NamedTuple):
    id: str
    name: str
    work: Work
    scenario: int | None = None


class Cell(NamedTuple):
    text: str
    note: str = ""
    bad: bool = False


def comparison(work: Work, kept: list[Scenario], variation: str, reference: str) -> Json:
    """Return a column for the baseline, for each scenario and for the plan on show."""
    every = list(_columns(work, kept))
    columns = [column for column in every if column.work.has_plan]
    first = next(
        (column for column in columns if column.id == reference), columns[0] if columns else None
    )
    runs = [_simulated(column.work, VARIATIONS[variation]) for column in columns]
    return {
        "reference": first and first.id,
        "units": RunTuning.default_units,
        "unusable": [
            {"id": c.id, "name": c.name, "cause": _cause(c.work)} for c in every if c not in columns
        ],
        "rows": list(_rows(columns, first, runs)) if first else [],
        "columns": [
            {
                "id": column.id,
                "name": column.name,
                "scenario": column.scenario,
                "otherEdits": column.work.state.edits != work.state.edits,
                "data": chart_data(column.work.line, column.work.plan, column.work.evaluation),
                "moves": len(column.work.plan.moves_from(_beside(column, first or column))),
                "mix": facts.mix(column.work.line),
                "flow": settings.flow_of(column.work.line),
                "buffers": column.work.derived.values.get("buffers") or 0,
                "run": run,
            }
            for column, run in zip(columns, runs, strict=True)
        ],
    }


def as_workbook(compared: Json) -> bytes:
    import xlsxwriter  # slow to import

    if not compared["columns"]:
        raise InputError("there is no plan to compare")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheet, plain_cell = (
            book.add_worksheet("Scenarios"),
            book.add_format({"text_wrap": True, "valign": "top"}),
        )
        bold = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
        sheet.set_column(0, len(compared["columns"]), 30)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        for place, column in enumerate(compared["columns"], 1):
            sheet.write_string(0, place, column["name"], bold)
        for number, row in enumerate(compared["rows"], 1):
            sheet.write_string(number, 0, row["label"], bold)
            for place, (text, note, _) in enumerate(row["cells"], 1):
                sheet.write_string(number, place, f"{text}\n{note}".strip(), plain_cell)
    return content.getvalue()


def _columns(work: Work, kept: list[Scenario]) -> Iterator[Column]:
    if work.has_plan and work.baseline:
        origin = work.then(plan=work.baseline)
        if not same_work(work.line, origin.plan, work.plan):
            yield Column("baseline", promises.ORIGINS[work.baseline.source], origin)
    for number, scenario in enumerate(kept):
        yield Column(scenario.id, scenario.name, scenarios.on_present_file(work, scenario), number)
    if work.draft:
        yield Column("now", PRESENT, work)


def _cause(work: Work) -> str:
    try:
        work.plan  # noqa: B018
    except InputError as error:
        return plain(error.message)
    return ""


def _beside(column: Column, first: Column) -> Plan:
    assert first.work.draft
    return column.work.beside(first.work.draft.placed, column.work.keys)


def _rows(columns: list[Column], first: Column, runs: list[Json]) -> Iterator[Json]:
    def row(label: str, cell: Callable[[Work], str], main: bool = False) -> Json:
        return {
            "label": label,
            "main": main,
            "cells": [Cell(cell(column.work)) for column in columns],
        }

    def against(label: str, measure: Callable[[Plan, Plan], int]) -> Json:
        cells = [
            Cell("–" if c is first else f"{measure(_beside(c, first), c.work.plan):,}")
            for c in columns
        ]
        return {"label": label, "main": True, "cells": cells}

    works = [column.work for column in columns]
    yield row("Workers", lambda work: f"{work.plan.workers:,}", main=True)
    yield against("Reassignments", reassignments)
    yield against("Tasks moved", lambda before, plan: len(plan.moves_from(before)))
    yield row(
        "Efficiency",
        lambda w: f"{w.evaluation.efficiency:.1%}" if w.evaluation.valid else "–",
        main=True,
    )
    yield {"label": "Simulated takt", "main": True, "cells": list(map(_takt, works, runs))}
    broken = [len(work.evaluation.violations) for work in works]
    yield {
        "label": "Rules",
        "main": False,
        "cells": [Cell(f"{n} broken", bad=True) if n else Cell("all kept") for n in broken],
    }
    yield row("Cycle time", lambda work: wording.cycle_time(work.line))
    if any(map(_demand, works)):
        yield row("Demand", lambda work: _demand(work) or "–")
    yield row("Stations", lambda work: f"{len(work.keys):,}")
    if any(len(work.line.products) > 1 for work in works):
        yield row("Mix", lambda work: facts.mix(work.line))
    yield row("Units move", _movement)
    if any(work.line.drift is not None for work in works):
        yield row(
            "A crew may run late by",
            lambda w: "–" if w.line.drift is None else wording.rounded(w.line.drift, w.line),
        )
    if any(work.state.edits for work in works):
        yield row("Edits of the line", lambda work: f"{len(work.state.edits):,}")
    yield row("Spread of loads", lambda work: wording.rounded(work.evaluation.load_std, work.line))


def _demand(work: Work) -> str:
    form = form_of(work)
    unit = (
        "" if form["pace"] != "demand" or numbers.has_unit(form["working_time"]) else work.line.unit
    )
    return (
        f"{form['demand']} units in {form['working_time']} {unit}".strip()
        if form["pace"] == "demand"
        else ""
    )


def _movement(work: Work) -> str:
    flow = settings.flow_of(work.line)
    buffers = count(work.derived.values.get("buffers") or 0, "buffer place")
    return _FLOWS[flow] + f", {buffers}" * (flow == "free")


def _takt(work: Work, run: Json) -> Cell:
    if "refused" in run:
        return Cell("–", run["refused"])
    line, (low, high) = work.line, run["interval"] or (0, 0)
    notes = [f"95% sure: {wording.time_text(low, line)} to {wording.rounded(high, line)}"] * (
        low < high
    )
    notes += [f"{wording.significant(run['perHour'])} an hour"] if run["perHour"] else []
    if run["holds"] is not False:
        notes.append(
            "holds the cycle time" if run["holds"] else "too close to the cycle time to tell"
        )
    elif run["overload"] > 0:
        notes.append(f"helpers must do {wording.rounded(run['overload'], line)} a unit")
    else:
        notes.append(f"too slow; {wording.station(line, run['bottleneck'])} sets the pace")
    return Cell(wording.rounded(run["takt"], line), "\n".join(notes), run["holds"] is False)


@lru_cache(_REMEMBERED)
def _simulated(work: Work, variation: float | None) -> Json:
    flow = settings.flow_of(work.line)
    try:
        buffers = (work.value("buffers") or 0) if flow == "free" else 0
        run = simulate(work.line, work.plan, flow=flow, buffers=buffers, variation=variation)
    except InputError as error:
        return {"refused": plain(error.faults[0].message)}
    return {
        "takt": run.takt,
        "interval": run.sampling and run.sampling.takt_interval,
        "perHour": run.units_per_hour,
        "overload": run.overload,
        "holds": run.holds_cycle_time,
        "bottleneck": run.bottleneck,
    }
