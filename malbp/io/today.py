"""What today's plan gives a line: its stations and crews, and an order where arcs are missing."""

import dataclasses
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

from malbp.io.draft import Draft
from malbp.io.tables.formats.sheet import listing
from malbp.problem.errors import InputError
from malbp.problem.features.today import names_for
from malbp.problem.limits import MAX_STATIONS, is_count
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option, Placeholder, count, if_offered
from malbp.problem.plan import Plan
from malbp.problem.ties import arcs_of_order

ROWS = Option("precedence", "rows")
NO_PLAN = "it holds no plan: that takes a column Station, and may have Operator and Sequence"

_FEW_ARCS = 0.75  # for each task; a graph that joins all of them has about one or more


class Today(NamedTuple):
    """A line, with the plan that its file holds."""

    line: Line
    plan: Plan | None


def stand_in(draft: Draft, stations_open: bool) -> None:
    """Take today's station count and largest crew where none is given."""
    settings, taken = draft.settings, []
    if plan := draft.plan:
        listed = isinstance(settings.get("max_workers"), list | tuple)
        if settings.get("stations") is None and not (listed or stations_open):
            settings["stations"] = len(settings.get("station_names") or plan.stations)
            taken.append(Message(count(settings["stations"], "station"), " (", Option("stations")))
        if "max_workers" not in settings:
            settings["max_workers"] = max(map(len, plan.stations))
            crew = f"at most {count(settings['max_workers'], 'worker')} a station ("
            taken.append(Message(crew, Option("max_workers")))
        names = settings.get("station_names")
        at = f": {listing(names, most=20)}" if names else ""
        workers, stations = count(plan.workers, "worker"), count(len(plan.stations), "station")
        draft.notes.append(f"Today's plan has {workers} on {stations}{at}.")
    if taken:
        both = Message(taken[0], ") and ", taken[1]) if taken[1:] else taken[0]
        draft.notes.append("Not given, so taken from today's plan: " + both + ").")


def fit_names(draft: Draft) -> None:
    """Let the names of the stations follow a count that the user gave."""
    limits, names = draft.settings.get("max_workers"), draft.settings.get("station_names")
    listed = len(limits) if isinstance(limits, list | tuple) else None
    stations = draft.settings.get("stations") or listed
    if names and stations and is_count(stations) and stations <= MAX_STATIONS:
        draft.settings["station_names"] = names_for(names, stations)
        draft.settings["closed_names"] = tuple(names[stations:])


def warn_of_free_order(draft: Draft) -> None:
    arcs = sum(len(task.after) for task in draft.tasks)
    if draft.plan and arcs < _FEW_ARCS * (len(draft.tasks) - 1):
        found = f"only {count(arcs, 'precedence arc')}" if arcs else "no precedence"
        window, freeze = Option("move_window", 1), Option("freeze", Placeholder("STATIONS"))
        draft.warnings.append(
            f"found {found} for {len(draft.tasks)} tasks, so the solver may reorder anything"
            + " else" * bool(arcs)
            + if_offered("; to keep to today's order, add ", ROWS, ", ", window, " or ", freeze)
        )


def in_order_of_rows(line: Line, plan: Plan | None, source: str) -> Line:
    """Return the line with each task after its worker's last one, or else after the row above."""
    ids = [task.id for task in line.tasks]
    known, added = set(ids), defaultdict(list)
    for first, second in arcs_of_order(plan) if plan else pairwise(ids):
        if first in known:
            added[second].append(first)
    after = {task.id: list(dict.fromkeys([*task.after, *added[task.id]])) for task in line.tasks}
    try:
        TopologicalSorter(after).prepare()
    except CycleError as error:
        order = "today's order" if plan else "the order of the rows"
        raise InputError(_circle(line, error.args[1], order), source) from None
    return line.replace(tasks=[dataclasses.replace(t, after=after[t.id]) for t in line.tasks])


def _circle(line: Line, circle: list[str], order: str) -> Message:
    own = [(a, b) for a, b in pairwise(circle) if a in line.task(b).after]
    added = [f"{a} before {b}" for a, b in pairwise(circle) if (a, b) not in own]
    stated = listing([f"{a} before {b}" for a, b in own])
    against = f", but the file's precedence puts {stated}" if own else ""
    return Message(
        ROWS, f" makes a circle: {order} puts {listing(added)}{against}; correct one of them"
    )
