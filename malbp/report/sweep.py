"""The cases of a sweep as plain values, for the terminal, the page and the saved files."""

from collections.abc import Sequence
from typing import Any

from malbp.problem.messages import Message, Option
from malbp.problem.result import Result
from malbp.problem.rounding import figure
from malbp.report import wording
from malbp.report.figures import evaluations, rate_of

SAVED = (
    "Saved: workers fewer than with the least drift that has a plan, in all and per {unit} of "
    "added drift. It compares the best plans found, proved or not."
)
TAKTS = Message(
    "Where a product overruns, the table gives the takt that follows on a pulse line and in free "
    "flow with no buffers. ",
    Option("cycle_rule", "every-product"),
    " holds the cycle time in any flow, and ",
    Option("drift"),
    " holds it on a conveyor.",
)


def sweep_row(result: Result) -> dict[str, Any]:
    """Return a case's settings and outcome. It has takts only if a product overruns."""
    line, plan = result.line, result.recommended
    crews = line.max_workers
    evaluation = next(evaluations(result), None)
    rate = evaluation and rate_of(line, evaluation)
    return {
        "cycle_time": line.cycle_time,
        "stations": line.stations,
        "max_workers": crews if isinstance(crews, int) else ",".join(map(str, crews)),
        "mix": ",".join(f"{name}={demand:.12g}" for name, demand in line.products.items()),
        "status": str(result.status),
        "workers": plan and plan.workers,
        "workers_lower_bound": result.workers_lower_bound,
        "efficiency": evaluation and evaluation.efficiency,
        "load_std": plan and plan.load_std,
        "cycle_deviation": plan and plan.cycle_deviation,
        "interrupted": result.statistics.interrupted,
        "reason": result.reason,
        "drift": line.drift,
        "pulse_takt": rate and rate.pulse_takt,
        "free_flow_takt": rate and rate.free_takt,
    }


def has_open_stations(result: Result) -> bool:
    """Whether the station count is an outcome, which must not split a series as a setting does."""
    return result.line.stations is None or result.stations_lower_bound is not None


def savings(results: Sequence[Result]) -> list[str]:
    """Return what each case saves, as "2 (0.38/min)", against its like with the least drift."""

    def likeness(result: Result) -> tuple[object, ...]:
        line = result.line
        stations = None if has_open_stations(result) else line.stations
        return line.cycle_time, stations, line.max_workers, tuple(line.products.items())

    least: dict[tuple[object, ...], Result] = {}
    for result in sorted(results, key=lambda result: result.line.drift or 0):
        if result.plans and result.line.drift is not None:
            least.setdefault(likeness(result), result)
    return [_saving(result, least.get(likeness(result), result)) for result in results]


def sweep_notes(results: Sequence[Result], saved: bool, overrun: bool) -> list[str]:
    """Return what the columns of savings and takts mean, and which launch orders are assumed."""
    notes = [SAVED.format(unit=results[0].line.unit or "unit")] if saved else []
    notes += [TAKTS] * overrun
    lines = [result.line for result in results]
    if (share := lines[0].planned_share) != 1:
        full = ", ".join(dict.fromkeys(figure(own.full_cycle_time or 0) for own in lines))
        notes.append(f"Cycle times are the planned ones, {100 * share:.6g}% of {full}.")
    if any(task.take_rate < 1 for task in lines[0].tasks):
        notes.append("Take rates give only averages, so a unit with options may overrun.")
    given = {line.sequence: line for line in lines if line.sequence}
    if lines[0].orders:
        notes.append("This is for the book's orders, in its launch order.")
    elif len(given) == 1:
        [(sequence, line)] = given.items()
        notes.append(f"This assumes {wording.launch_order(line, sequence)}.")
    elif given or overrun:
        notes.append("This assumes the level order of the mix.")
    return notes


def _saving(result: Result, base: Result) -> str:
    slack = (result.line.drift or 0) - (base.line.drift or 0)
    if not result.plans or slack <= 0:
        return ""
    saved = base.plans[0].workers - result.plans[0].workers
    return f"{saved} ({saved / slack:.2g}/{result.line.unit or 'unit'})" if saved else "0"
