"""A sweep as text, with a chart of the workers in each case."""

from collections.abc import Sequence

from malbp.problem.messages import Wording, as_keyword
from malbp.problem.result import Result, Status
from malbp.problem.rounding import figure
from malbp.report.facts import crew_limit
from malbp.report.figures import SPREAD
from malbp.report.sweep import has_open_stations, savings, sweep_notes, sweep_row
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.wording import time_text

_SETTINGS = ("Cycle time", "Drift", "Stations")
_OUTCOMES = ("Workers", "Bound", "Saved", "Efficiency", SPREAD, "Pulse", "Free")
_OPTIONAL = ("Drift", "Saved", "Pulse", "Free")


def sweep_text(results: Sequence[Result], width: int, spell: Wording = as_keyword) -> str:
    """Return a table for each series of cases that differ only in cycle time and drift."""
    screen = Screen(width, spell)
    cells = list(map(_cells, results, savings(results)))
    widths = {
        name: max(len(name), *(len(case.get(name, "")) for case in cells)) + 2
        for name in (*_SETTINGS, *_OUTCOMES)
        if name not in _OPTIONAL or any(case.get(name) for case in cells)
    }
    # In a narrow window the chart matters more than these. Fixed stations are in the title.
    spare = ["Stations"] * (not any(map(has_open_stations, results))) + [SPREAD, "Efficiency"]
    while spare and sum(widths.values()) + TerminalTuning.least_chart > width:
        del widths[spare.pop(0)]
    header, taken = list(widths), sum(widths.values())
    most = max((result.plans[0].workers for result in results if result.plans), default=1)
    scale = min(max(width - taken, TerminalTuning.least_chart) / most, 1.0)
    series: dict[str, list[list[str]]] = {}
    for result, case in zip(results, cells, strict=True):
        row = [case.get(name) or "-" for name in header]
        series.setdefault(_title(result), []).append([*row, _chart(result, scale)])
    for title, rows in series.items():
        screen.text(title)
        screen.table([*header, "Chart"], rows, words=["Chart"])
    screen.text("Chart: # workers proved necessary, + workers above the bound.")
    for note in sweep_notes(results, "Saved" in header, "Pulse" in header):
        screen.text(note)
    if stopped := sum(result.statistics.interrupted for result in results):
        screen.text(f"Interrupted: {stopped} of {len(results)} cases were cut short or not begun.")
        screen.text("Those may show only a neighbour's plan.")
    for reason in dict.fromkeys(r.reason for r in results if r.status is Status.UNKNOWN):
        screen.text(reason and "Note: " + reason)
    return str(screen)


def _title(result: Result) -> str:
    line = result.line
    stations = "open" if has_open_stations(result) else line.stations
    crews = f"stations {stations}, crew limit {crew_limit(line).replace(' ', '')}"
    mix = ",".join(f"{name}={figure(demand)}" for name, demand in line.products.items())
    return f"{line.name or 'Line'}: {crews}" + f", mix {mix}" * (
        len(line.products) > 1 and not line.orders
    )


def _cells(result: Result, saved: str) -> dict[str, str]:
    row = sweep_row(result)
    exact = {
        "Cycle time": "cycle_time",
        "Drift": "drift",
        "Stations": "stations",
        "Workers": "workers",
        "Bound": "workers_lower_bound",
    }
    times = {SPREAD: "load_std", "Pulse": "pulse_takt", "Free": "free_flow_takt"}
    cells = {name: figure(row[key]) for name, key in exact.items() if row[key] is not None}
    cells |= {
        name: time_text(row[key], result.line)
        for name, key in times.items()
        if row[key] is not None
    }
    return cells | {
        "Saved": saved,
        "Efficiency": f"{row['efficiency']:.1%}" if result.plans else "",
    }


def _chart(result: Result, scale: float) -> str:
    plan, bound = result.recommended, result.workers_lower_bound or 0
    if plan is None:
        stopped = "stopped" if result.statistics.interrupted else "none found in time"
        return "proved impossible" if result.status is Status.INFEASIBLE else stopped
    length = max(round(plan.workers * scale), 1)
    needed = min(round(bound * scale), length - (bound < plan.workers))
    return ("#" * needed).ljust(length, "+") + " stopped" * result.statistics.interrupted
