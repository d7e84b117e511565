"""A sweep as rows, and as text with a chart of workers against cycle time."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from malbp.problem.result import Result, Status
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.terminal.plan import time_text

_HEADER = ("Cycle time", "Stations", "Workers", "Bound", "Efficiency", "load_std", "Chart")


def sweep_row(result: Result) -> dict[str, Any]:
    """Return a case's settings and outcome as plain values."""
    line, plan = result.line, result.recommended
    crews = line.max_workers
    return {
        "cycle_time": line.cycle_time,
        "stations": line.stations,
        "max_workers": crews if isinstance(crews, int) else ",".join(map(str, crews)),
        "mix": ",".join(f"{name}={demand:.12g}" for name, demand in line.products.items()),
        "status": str(result.status),
        "workers": plan and plan.workers,
        "workers_lower_bound": result.workers_lower_bound,
        "efficiency": plan and sum(line.loads.values()) / (plan.workers * (line.cycle_time or 1)),
        "load_std": plan and plan.load_std,
        "cycle_deviation": plan and plan.cycle_deviation,
        "interrupted": result.statistics.interrupted,
        "reason": result.reason,
    }


def sweep_text(results: Sequence[Result], width: int) -> str:
    """Return a table for each run of cases that differ only in cycle time."""
    screen = Screen(width)
    most = max((result.plans[0].workers for result in results if result.plans), default=1)
    scale = min(max(width - TerminalTuning.sweep_numbers, TerminalTuning.least_chart) / most, 1.0)
    for title, series in groupby(results, _series):
        screen.text(title)
        screen.table(_HEADER, [_cells(result, scale) for result in series], words=["Chart"])
    screen.text("Chart: # workers proved necessary, + workers above the bound.")
    if stopped := sum(result.statistics.interrupted for result in results):
        screen.text(f"Interrupted: {stopped} of {len(results)} cases were cut short or not begun.")
        screen.text("Those may show only a neighbour's plan.")
    for reason in dict.fromkeys(r.reason for r in results if r.status is Status.UNKNOWN):
        screen.text(reason and f"Note: {reason}")
    return str(screen)


def _series(result: Result) -> str:
    row, line = sweep_row(result), result.line
    left_open = line.stations is None or result.stations_lower_bound is not None
    crews = f"stations {'open' if left_open else line.stations}, crew limit {row['max_workers']}"
    return f"{line.name or 'Line'}: {crews}" + f", mix {row['mix']}" * (len(line.products) > 1)


def _cells(result: Result, scale: float) -> list[object]:
    row, plan, bound = sweep_row(result), result.recommended, result.workers_lower_bound or 0
    start = [f"{row['cycle_time']:.12g}", row["stations"] or "-"]
    if plan is None:
        stopped = "stopped" if result.statistics.interrupted else "none found in time"
        outcome = "proved impossible" if result.status is Status.INFEASIBLE else stopped
        return [*start, "-", bound or "-", "-", "-", outcome]
    length = max(round(plan.workers * scale), 1)
    needed = min(round(bound * scale), length - (bound < plan.workers))
    chart = ("#" * needed).ljust(length, "+") + " stopped" * result.statistics.interrupted
    balance = [f"{row['efficiency']:.1%}", time_text(plan.load_std, result.line)]
    return [*start, plan.workers, bound, *balance, chart]
