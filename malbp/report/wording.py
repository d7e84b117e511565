"""A result in plain words. The terminal, the page and the workbook all say the same."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

from malbp.evaluation.schedule import WorkerSchedule
from malbp.io.tables.formats.sheet import listing
from malbp.problem.changes import reassignments
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.messages import Message, Option, count, joined
from malbp.problem.result import Remedy, Result, Status
from malbp.problem.rounding import figure, is_short
from malbp.problem.sequence import is_level
from malbp.problem.sides import SIDE
from malbp.report.figures import DISTANCE, overruns

TRADE = "trade"


class WordingTuning:
    """How much a sentence holds."""

    most_listed = 20  # names: about two lines
    most_rounding = 0.05  # of a time, or of its distance from the cycle time


def headline(result: Result) -> str:
    """Return a few sentences on the workers and their proof or gap, or on why there is no plan."""
    return joined(" ", (verdict(result), *bound_sentences(result)))


def verdict(result: Result) -> str:
    """Return the first part of the headline: the workers, or that there is no plan."""
    if result.status is Status.INFEASIBLE:
        because = ": " + result.reason if result.reason else ""
        return sentence("No plan exists, and that is proved" + because)
    if not result.plans:
        when = "before the search was stopped" if result.statistics.interrupted else "in time"
        hint = " " + sentence(result.reason) if result.reason else ""
        return f"No plan was found {when}. That is no proof: one may still exist." + hint
    plan, bound = result.plans[0], result.workers_lower_bound
    crew = f"{count(plan.workers, 'worker')} on {count(len(plan.stations), 'station')}"
    if "workers" in result.proved or bound == plan.workers:
        return f"{crew}, proved to be the fewest workers possible{_scope(result)}."
    if not bound:
        return f"{crew}, not proved to be the fewest."
    return (
        f"{crew}. At least {bound} {'is' if bound == 1 else 'are'} needed{_scope(result)}, "
        f"so the gap is at most {count(plan.workers - bound, 'worker')}."
    )


def bound_sentences(result: Result) -> list[str]:
    """Return what is known about a cycle time or a station count that was left open."""
    line, said = result.line, []
    if not result.plans:
        return []
    if (shortest := result.cycle_time_lower_bound) is not None and line.cycle_time is not None:
        found = f"The cycle time of {cycle_time(line)}"
        if float(figure(line.cycle_time)) < line.cycle_time * (1 - TOLERANCE):
            found = f"The cycle time of just under {rounded_up(line.cycle_time, line)}"
        if shortest >= line.cycle_time * (1 - 1e-9):
            said.append(f"{found} is proved to be the shortest.")
        else:
            least = shortest if is_short(shortest) else -_ceiling(-shortest, line)
            said.append(
                f"{found} is the shortest found; none below {duration(least, line)} can be held."
            )
    if (fewest := result.stations_lower_bound) is not None:
        if fewest >= len(result.plans[0].stations):
            said.append("The number of stations is proved to be the least for these workers.")
        else:
            said.append(f"These workers need at least {count(fewest, 'station')}.")
    return said


def proof_sentence(result: Result, whole: bool = True) -> str:
    """Return what is proved beyond the number of workers; if `whole`, also that nothing is."""
    if not result.plans:
        return ""
    return " ".join(filter(None, (_goal_proof(result, whole), _ties_sentence(result))))


def _goal_proof(result: Result, whole: bool) -> str:
    proved = result.proved
    if result.settings.goal.kind == "least-change":
        return " ".join(filter(None, (_change_proof(result), _head_count_proof(result))))
    if result.settings.goal.kind == "fewest-moves":
        return _moves_sentence(result)
    even = "No plan with these workers has more even loads; that is proved too."
    if result.tightened:
        caveat = _tightening_caveat(result)
        return f"{even} {caveat}" if "load_std" in proved else caveat
    if "weighted" in proved:
        return "This plan is proved to have the least weighted sum."
    if "front" in proved:
        return "It is proved that no plan offers a better trade-off than those found."
    if "recommended" in proved:
        return "The recommended plan is proved to be the best."
    if "load_std" in proved:
        return even
    if result.settings.goal.kind == "weighted":
        return "This is the least weighted sum found, without a proof."
    if not whole:
        return ""
    if result.settings.goal.kind == "workers":
        return "Only the number of workers was minimised."
    return "The balance is not proved to be the best."


def _change_proof(result: Result) -> str:
    plan, bound = result.plans[0], result.reassignments_lower_bound or 0
    assert result.settings.current is not None
    if not (changed := reassignments(result.settings.current, plan)):
        return ""
    within = f"up to {count(result.head_count or plan.workers, 'worker')}{_scope(result)}"
    if bound >= changed:
        return f"No plan with {within} has fewer reassignments; that is proved."
    known = f": with {within}, at least {bound:,} {'is' if bound == 1 else 'are'} needed"
    return f"Fewer reassignments may be possible{known * bool(bound)}."


def _head_count_proof(result: Result) -> str:
    """Say whether fewer workers would do, which matters most when more than today's are used."""
    workers, bound = result.plans[0].workers, result.workers_lower_bound
    if bound is None:
        return ""
    if bound >= workers:
        return f"No plan on these stations has fewer workers{_scope(result)}."
    fewest = min((row.plan.workers for row in result.rebalances), default=workers)
    if fewest == bound:
        return f"With more changes, {count(fewest, 'worker')} would do, but no fewer."
    needed = f"at least {bound:,} {'is' if bound == 1 else 'are'} needed"
    return f"No plan with under {count(fewest, 'worker')} was found; {needed}."


def _ties_sentence(result: Result) -> str:
    settings, ties = result.settings, []
    if settings.freeze:
        names = listed([result.line.station_name(number) for number in settings.freeze])
        ties.append(f"station{'s' * (len(settings.freeze) > 1)} {names} frozen")
    if settings.move_window == 0:
        ties.append("every task at today's station")
    elif settings.move_window is not None:
        ties.append(f"every task within {count(settings.move_window, 'station')} of today's")
    return f"This holds only with {' and '.join(ties)}." if ties else ""


def _tightening_caveat(result: Result) -> str:
    plan = f"plan {result.tightened}" if len(result.plans) > 1 else "the plan"
    return f"After tightening, nothing is claimed about the {DISTANCE.lower()} of {plan}."


def _moves_sentence(result: Result) -> str:
    """Moves can meet their bound while the workers are unproved, so compare the numbers."""
    assert result.settings.current is not None
    moves = len(result.plans[0].moves_from(result.settings.current))
    said, bound = f"The plan moves {count(moves, 'task')}", result.moves_lower_bound or 0
    if not moves:
        said = "No task changes station."
    elif bound >= moves:
        said += f", proved to be the fewest for these workers{_scope(result)}."
    elif not bound:
        said += ", the fewest found, without a proof."
    else:
        said += f", the fewest found; these workers need at least {bound:,}{_scope(result)}."
    if result.tightened:
        return f"{said} {_tightening_caveat(result)}"
    if "fewest-moves" in result.proved:
        return f"{said} No such plan is better balanced; that is proved too."
    return said


def status_words(result: Result) -> str:
    """Return the status for a planner, to whom "feasible" would seem to take back a proof."""
    some_proof = result.proved or result.workers_gap == 0
    return {
        Status.OPTIMAL: "optimal",
        Status.FEASIBLE: "partly proved" if some_proof else "best found",
        Status.INFEASIBLE: "no plan exists",
        Status.UNKNOWN: "no plan found",
    }[result.status]


def remedy_sentence(remedy: Remedy, line: Line) -> str:
    """Return a setting for which a plan was found, as advice."""
    workers = count(remedy.plan.workers, "worker")
    fewest = remedy.workers_lower_bound == remedy.plan.workers
    change = _remedy_change(remedy, line)
    return f"With {change} there is a plan, with {'at most ' * (not fewest)}{workers}."


def _remedy_change(remedy: Remedy, line: Line) -> str:
    value: Any = remedy_option(remedy, line).value
    match remedy.setting:
        case "copies":
            changed = remedy.applied_to(line)
            built = " and ".join(
                f"{copies} copies of station {changed.station_name(station)}"
                for station, copies in enumerate(value, 1)
                if copies != line.copies_at(station)
            )
            return built if line.stations else f"{count(len(value), 'station')} and {built}"
        case "split":
            parts = " and ".join(f"task {task} in {parts} parts" for task, parts in value.items())
            return f"{parts}, which may go on as the unit moves,"
        case "worker_limits" | "station_limits":
            ((name, limit), *_), holder = value.items(), remedy.setting.split("_")[0]
            if isinstance(limit, tuple):
                return f"{name} limits by station of {', '.join(map(figure, limit))}"
            return f"a {name} limit of {figure(limit)} for a {holder}"
    return {
        "cycle_time": f"a cycle time of {duration(value, line)}",
        "stations": count(value, "station"),
        "workers": f"a limit of {count(value, 'worker')}",
        "max_moves": f"a limit of {count(value, 'move')}",
        "max_workers": f"a crew limit of {value:.0f}",
        "drift": f"a drift of {duration(value, line)}",
    }[remedy.setting]


def remedy_option(remedy: Remedy, line: Line) -> Option:
    """Return a remedy as the user would type it: a cycle time with its reserve, and rounded up."""
    if not isinstance(remedy.value, int | float):
        return Option(remedy.setting, remedy.value)
    value = remedy.value / line.planned_share if remedy.setting == "cycle_time" else remedy.value
    if remedy.setting in ("cycle_time", "drift"):
        value = float(figure(value)) if is_short(value) else _ceiling(value, line)
    return Option(remedy.setting, int(value) if value == int(value) else value)


def assumption(line: Line) -> str:
    """Return what a plan under the drift rule takes for granted; nothing under another rule."""
    if line.drift is None:
        return ""
    return (
        f"Plan and proof assume that a crew may run up to {duration(line.drift, line)} late, "
        f"and {launch_order(line, line.sequence)}."
    )


def excess_text(time: float, line: Line) -> str:
    """Return how far a time is over the cycle time, never rounded to nothing."""
    excess = time - (line.cycle_time or 0)
    text = time_text(excess, line)
    return text if float(text) else f"{excess:.1g}"


def percent_over(time: float, line: Line) -> str:
    """Return `excess_text` as a share of the cycle time."""
    excess = 100 * (time / (line.cycle_time or 1) - 1)
    return f"{excess:.1f}%" if excess >= 1 else f"{excess:.2g}%"


def launch_order(line: Line, sequence: Sequence[str]) -> str:
    """Return "the level order A, B, A"."""
    if line.orders:
        return "the book's launch order"
    return f"the {'level ' * is_level(sequence, line.products)}order {listed(sequence)}"


def trait_labels(worker: WorkerSchedule) -> list[str]:
    """Return a worker's side, trade and other traits. Only those two speak without their names."""
    ranks = {SIDE: 0, TRADE: 1}
    ordered = sorted(worker.traits.items(), key=lambda pair: ranks.get(pair[0].casefold(), 2))
    return [value if name.casefold() in ranks else f"{name}: {value}" for name, value in ordered]


def traits(worker: WorkerSchedule) -> str:
    """Return "left, fitter", or nothing for a worker whose tasks suit anyone."""
    return ", ".join(trait_labels(worker))


def station(line: Line, number: int, short: bool = False) -> str:
    """Return "station 3" or "station ST30". A name stands alone if `short`, or if it says that."""
    name = line.station_name(number)
    alone = name.casefold().startswith("station") or (short and not name.isdecimal())
    return name if alone else f"station {name}"


def with_copies(line: Line, number: int) -> str:
    """Return a station's name, with its copies if it has several."""
    copies = line.copies_at(number)
    return line.station_name(number) + f" \N{MULTIPLICATION SIGN}{copies}" * (copies > 1)


def people(heads: int) -> str:
    return f"{heads:,} {'person' if heads == 1 else 'people'}"


def cycle_time(line: Line) -> str:
    """Return the cycle time that plans keep, and the full one if a reserve is held back."""
    if line.cycle_time is None:
        return "open"
    planned = duration(line.cycle_time, line)
    if line.planned_share == 1:
        return planned
    full = duration(line.full_cycle_time or 0, line)
    return f"{planned} ({figure(100 * line.planned_share)}% of {full})"


def listed(names: Sequence[str]) -> str:
    """Return the first names of a list, and how many more there are."""
    return listing(names, WordingTuning.most_listed)


def duration(time: float, line: Line) -> str:
    """Return a setting with its unit: as it was typed, or rounded if it was worked out."""
    return f"{figure(time)} {line.unit}".strip()


def time_text(time: float, line: Line) -> str:
    """Return a time to about four digits of the cycle time, or more to show an overrun."""
    cycle = line.cycle_time or 1
    for places in itertools.count(decimals(cycle)):
        shown = round(time, places)
        if shown == time or not overruns(line, time) or cycle < shown != float(figure(cycle)):
            break
    return f"{time:.{places}f}"


def rounded(time: float, line: Line) -> str:
    """Return a time as `time_text` does, with its unit."""
    return f"{time_text(time, line)} {line.unit}".strip()


def roughly(time: float, line: Line) -> str:
    """Return a time for a sentence, with its unit: a digit shorter, unless that hides too much."""
    cycle = line.cycle_time or 1
    short = round(time, decimals(cycle) - 1)
    if abs(short - time) > WordingTuning.most_rounding * min(time, abs(time - cycle)):
        return rounded(time, line)
    return duration(short, line)


def rounded_up(time: float, line: Line) -> str:
    """Return a time as `rounded` does, but one that a plan which needs `time` would keep."""
    return rounded(_ceiling(time, line), line)


def significant(amount: float, digits: int = 3) -> str:
    """Return an amount above 0 to some digits, or whole if it has more."""
    return f"{amount:,.{max(digits - 1 - math.floor(math.log10(amount)), 0)}f}"


def _ceiling(time: float, line: Line) -> float:
    steps: int = 10 ** decimals(line.cycle_time or 1)
    return math.ceil((time - abs(time) * TOLERANCE / 2) * steps) / steps


def decimals(cycle_time: float) -> int:
    """Return how many decimals show a line's times to about four digits of its cycle time."""
    return max(1, 3 - math.floor(math.log10(cycle_time)))


def sentence(text: str) -> str:
    """Return a message with a capital and a full stop."""
    parts = [part for part in Message(text).parts if part] or [""]
    if isinstance(parts[0], str):
        parts[0] = parts[0][:1].upper() + parts[0][1:]
    if isinstance(parts[-1], str):
        parts[-1] = parts[-1].rstrip(".")
    return Message(*parts, ".")


def _scope(result: Result) -> str:
    limited = result.settings.goal.limits_quality or result.settings.max_moves is not None
    return " within the limits asked for" if limited else ""
