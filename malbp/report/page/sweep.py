"""The page for a sweep: workers against cycle time or drift, as a chart and a table."""

from collections.abc import Iterable, Sequence
from os import PathLike
from typing import Any

from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import Wording, as_keyword, joined
from malbp.problem.result import Result
from malbp.problem.rounding import figure
from malbp.report import facts, wording
from malbp.report.figures import overruns
from malbp.report.page.rendering import write_page
from malbp.report.sweep import has_open_stations, savings, sweep_notes, sweep_row


def write_sweep_html(
    results: Iterable[Result], path: str | PathLike[str], spell: Wording = as_keyword
) -> None:
    """Write one page for results of one line under several settings.

    The chart's axis is the cycle time, or the drift if that has more values. Cases that differ
    only along the axis form a series.
    """
    cases = list(results)
    if not cases:
        raise InputError("a sweep needs at least one case")
    lines = [result.line for result in cases]
    line, drifts = lines[0], _drift_names(lines)
    by_drift = len(set(drifts)) > len({line.cycle_time for line in lines})
    axis = "drift" if by_drift else "cycle_time"
    settings = [_settings(*pair, by_drift) for pair in zip(cases, drifts, strict=True)]
    varied = [name for name in settings[0] if len({one[name] for one in settings}) > 1]
    rows, series = [], dict[str, list[dict[str, Any]]]()
    for result, setting, saved in zip(cases, settings, savings(cases), strict=True):
        row: dict[str, Any] = sweep_row(result) | {"saved": saved, "outcome": _outcome(result)}
        row["cells"] = _cells(result.line, row)
        x = row[axis] and float(figure(row[axis]))
        rows.append(row | {"x": x, "settings": [setting[name] for name in varied]})
    for row in sorted(rows, key=lambda row: row["x"] or 0):
        name = " · ".join(map("{}: {}".format, varied, row["settings"]))
        series.setdefault(name, []).append(row)
    saving, overrun = (any(row[key] for row in rows) for key in ("saved", "pulse_takt"))
    fixed = [(name, value) for name, value in settings[0].items() if name not in varied]
    write_page(
        "sweep.html",
        "sweep_page.js",
        path,
        spell,
        title=facts.title(line),
        line_facts=[("Tasks", f"{len(line.tasks):,}"), *fixed],
        warnings=facts.warnings(cases[0]),
        varied=varied,
        saved=saving,
        overrun=overrun,
        notes=sweep_notes(cases, saving, overrun),
        data={
            "series": [{"name": name, "rows": rows} for name, rows in series.items()],
            "axis": "Drift" if by_drift else "Cycle time",
            "unit": line.unit and f" ({line.unit})",
        },
    )


def _drift_names(lines: Sequence[Line]) -> list[str]:
    """Name each drift as a time, or as a share of the cycle if fewer names then cover them all."""
    times = [facts.cycle_rule(line) for line in lines]
    shares = [
        f"drift of {figure(100 * line.drift / line.cycle_time)}%"
        if line.drift and line.cycle_time
        else time
        for line, time in zip(lines, times, strict=True)
    ]
    return min(times, shares, key=lambda names: len(set(names)))


def _settings(result: Result, rule: str, by_drift: bool) -> dict[str, str]:
    """Return every setting but the one on the axis."""
    line = result.line
    settings = {"Stations": "open" if has_open_stations(result) else str(line.stations)}
    settings |= {"Crew limit": facts.crew_limit(line), "Mix": facts.mix(line)}
    if by_drift:
        return {"Cycle time": facts.cycle_time(line), **settings}
    return {**settings, "Cycle rule": rule}


def _cells(line: Line, row: dict[str, Any]) -> dict[str, tuple[str, bool]]:
    """Return a case's times as text, each with whether it is a takt over the cycle time."""
    return {
        key: (wording.time_text(row[key], line), key != "load_std" and overruns(line, row[key]))
        for key in ("load_std", "pulse_takt", "free_flow_takt")
        if row[key] is not None
    }


def _outcome(result: Result) -> str:
    if not result.plans:
        remedies = (wording.remedy_sentence(remedy, result.line) for remedy in result.remedies)
        return joined(" ", (wording.verdict(result), *remedies))
    if result.workers_gap is None:
        return "No bound"
    gap = wording.count(result.workers_gap, "worker")
    return f"Gap of at most {gap}" if result.workers_gap else "Proved fewest"
