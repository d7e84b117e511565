"""The page for a sweep: workers against cycle time, as a chart and a table."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from malbp.problem.errors import InputError
from malbp.problem.result import Result
from malbp.report import facts, wording
from malbp.report.page.rendering import write_page
from malbp.report.terminal.sweep import sweep_row


def write_sweep_html(results: Iterable[Result], path: str | PathLike[str]) -> None:
    """Write one page for results of one line under several settings.

    Cases that differ only in cycle time form a series.
    """
    cases = [(_settings(result), result) for result in results]
    if not cases:
        raise InputError("a sweep needs at least one case")
    first, line = cases[0][0], cases[0][1].line
    varied = [name for name in first if any(other[name] != first[name] for other, _ in cases)]
    series: dict[str, list[dict[str, Any]]] = {}
    for settings, result in sorted(cases, key=lambda case: case[1].line.cycle_time or 0):
        name = " · ".join(f"{name}: {settings[name]}" for name in varied)
        row = {"settings": [settings[name] for name in varied], "outcome": _outcome(result)}
        decimals = wording.decimals(result.line.cycle_time or 1)
        series.setdefault(name, []).append({**sweep_row(result), **row, "decimals": decimals})
    listed = [{"name": name, "rows": rows} for name, rows in series.items()]
    fixed = [(name, value) for name, value in first.items() if name not in varied]
    write_page(
        "sweep.html",
        "sweep_page.js",
        path,
        title=facts.title(line),
        line_facts=[("Tasks", f"{len(line.tasks):,}"), *fixed],
        varied=varied,
        data={"series": listed, "unit": line.unit and f" ({line.unit})"},
    )


def _settings(result: Result) -> dict[str, str]:
    line = result.line
    # A station count that the solver chose is an outcome, and must not split the series.
    free = line.stations is None or result.stations_lower_bound is not None
    settings = {"Stations": "open" if free else str(line.stations)}
    settings["Crew limit"] = facts.crew_limit(line)
    return {**settings, "Mix": facts.mix(line), "Cycle rule": facts.cycle_rule(line)}


def _outcome(result: Result) -> str:
    if not result.plans:
        remedies = (wording.remedy_sentence(remedy, result.line) for remedy in result.remedies)
        return " ".join((wording.verdict(result), *remedies))
    if result.workers_gap is None:
        return "No bound"
    gap = wording.count(result.workers_gap, "worker")
    return f"Gap of at most {gap}" if result.workers_gap else "Proved fewest"
