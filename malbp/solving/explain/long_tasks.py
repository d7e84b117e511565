"""Remedies for tasks that are longer than a cycle: copies of their stations, or a split."""

import dataclasses
import math
from collections.abc import Iterator, Mapping
from contextlib import suppress

from malbp.evaluation.evaluator import evaluate
from malbp.problem.errors import InputError
from malbp.problem.limits import MAX_COPIES
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.remedies import remedied_line
from malbp.problem.result import Remedy, Settings
from malbp.search.bounds.measures import task_sizes
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import Session
from malbp.solving.explain.probe import probe, scored_if_valid
from malbp.solving.explain.tuning import ExplanationTuning

_SHARED_BY_COPIES = ("cycle-time", "worker_limits")


def long_tasks(line: Line) -> dict[str, int]:
    """Return the cycles that each task takes for which no station has the time."""
    problem = Problem(line.replace(stations=line.stations or 1))
    cycles, most = task_sizes(problem.arrays).max(axis=1).tolist(), problem.arrays.copies.max()
    return {i: math.ceil(size) for i, size in zip(problem.ids, cycles, strict=True) if size > most}


def may_gain_copies(line: Line) -> bool:
    """Copies are dear, so they are offered only for a long task, or on a line that has some."""
    return line.drift is None and (line.copies != 1 or bool(long_tasks(line)))


def to_split(line: Line) -> dict[str, int]:
    """Return the long tasks, if all of them are unattended."""
    long = long_tasks(line)
    return {} if any(line.task(task_id).workers for task_id in long) else long


def splits(line: Line, settings: Settings, session: Session, budget: Budget) -> Iterator[Remedy]:
    """Yield the coarsest split that gives a plan. Finer parts waste less of their stations."""
    for factor in ExplanationTuning.parts_in_a_cycle:
        parts = {task_id: factor * cycles for task_id, cycles in to_split(line).items()}
        with suppress(InputError):  # too many parts, or their ids are taken
            changed = remedied_line(line, "split", parts)
            if plan := probe(changed, settings, session, budget).recommended:
                yield Remedy(setting="split", value=parts, plan=plan)
                return


def copies(line: Line, settings: Settings, session: Session, budget: Budget) -> Iterator[Remedy]:
    """Yield remedies with ever fewer copies.

    A plan of the line with its long tasks cut to one cycle shows which stations to copy. Failing
    that, every station gets more. Each copy that was added is then taken away in turn.
    """

    def attempt(changed: Line) -> Remedy | None:
        plan = None if budget.stopped else probe(changed, settings, session, budget).recommended
        return _with_least_copies(line, settings, plan) if plan else None

    long = long_tasks(line)
    best = attempt(_shortened(line, long)) if long else None
    if best is None and line.stations:
        least = max(long.values(), default=0)
        more = [min(max(k + 1, least), MAX_COPIES) for k in _copies(line, line.stations)]
        best = attempt(line.replace(copies=more))
    if best is None:
        return
    yield best
    stations = len(best.plan.stations)
    for station, given in enumerate(_copies(line, stations)):
        changed = remedied_line(line, "copies", best.value)
        if (fewer := _copies(changed, stations))[station] > given:
            fewer[station] -= 1
            if remedy := attempt(changed.replace(copies=fewer)):
                yield (best := remedy)


def _copies(line: Line, stations: int) -> list[int]:
    return [line.copies_at(station) for station in range(1, stations + 1)]


def _shortened(line: Line, cycles: Mapping[str, int]) -> Line:
    tasks = [
        dataclasses.replace(task, times={p: t / cycles[task.id] for p, t in task.times.items()})
        if task.id in cycles
        else task
        for task in line.tasks
    ]
    return line.replace(tasks=tasks)


def _with_least_copies(line: Line, settings: Settings, plan: Plan) -> Remedy | None:
    """Return the copies, no fewer than the line's own, with which a plan keeps the rules."""
    counts = _copies(line, len(plan.stations))
    while max(counts) <= MAX_COPIES:
        changed = remedied_line(line, "copies", counts)
        faults = evaluate(changed, plan).violations
        if not (short := {fault.station for fault in faults if fault.rule in _SHARED_BY_COPIES}):
            scored = scored_if_valid(changed, settings, plan)
            return Remedy(setting="copies", value=tuple(counts), plan=scored) if scored else None
        counts = [count + (station in short) for station, count in enumerate(counts, 1)]
    return None
