"""The page for a sweep: workers against cycle time, as a chart and a table."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from malbp.problem.errors import InputError
from malbp.problem.result import Result, Status
from malbp.report import facts, wording
from malbp.report.figures import evaluations


def write_sweep_html(results: Iterable[Result], path: str | PathLike[str]) -> None:
    """Write one page for results of one line under several settings.

    Cases that differ only in cycle time form a series.
    """
    from malbp.report.page.rendering import write_page  # Jinja is slow to import

    cases = [(_settings(result), result) for result in results]
    if not cases:
        raise InputError("a sweep needs at least one case")
    first, line = cases[0][0], cases[0][1].line
    varied = [name for name in first if any(other[name] != first[name] for other, _ in cases)]
    series: dict[str, list[dict[str, Any]]] = {}
    for settings, result in sorted(cases, key=lambda case: case[1].line.cycle_time or 0):
        name = " · ".join(f"{name}: {settings[name]}" for name in varied)
        series.setdefault(name, []).append(_row(result, [settings[name] for name in varied]))
    fixed = [(name, value) for name, value in first.items() if name not in varied]
    write_page(
        "sweep.html",
        path,
        title=facts.title(line),
        unit=line.unit,
        line_facts=[("Tasks", f"{len(line.tasks):,}"), *fixed],
        varied=varied,
        series=[{"name": name, "rows": rows} for name, rows in series.items()],
    )


def _settings(result: Result) -> dict[str, str]:
    line = result.line
    # A station count that the solver chose is an outcome, and must not split the series.
    free = line.stations is None or result.stations_lower_bound is not None
    settings = {"Stations": "open" if free else str(line.stations)}
    settings["Crew limit"] = facts.crew_limit(line)
    return {**settings, "Mix": facts.mix(line), "Cycle rule": facts.cycle_rule(line)}


def _row(result: Result, settings: list[str]) -> dict[str, Any]:
    best = next(evaluations(result), None)
    cycle_time = result.line.cycle_time
    return {
        "settings": settings,
        "cycle": cycle_time,
        "decimals": wording.decimals(cycle_time or 1),
        "bound": result.workers_lower_bound,
        "impossible": result.status is Status.INFEASIBLE,
        "workers": best and best.workers,
        "stations": best and len(best.stations),
        "efficiency": best and best.efficiency,
        "load_std": best and best.load_std,
        "outcome": _outcome(result),
    }


def _outcome(result: Result) -> str:
    if not result.plans:
        remedies = (wording.remedy_sentence(remedy, result.line) for remedy in result.remedies)
        return " ".join((wording.verdict(result), *remedies))
    if result.workers_gap is None:
        return "No bound"
    gap = wording.count(result.workers_gap, "worker")
    return f"Gap of at most {gap}" if result.workers_gap else "Proved fewest"
