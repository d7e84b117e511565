"""The page for the manager. It is one sheet of paper, and needs no script."""

import math
from os import PathLike
from typing import Any

from malbp.problem.changes import posts_of
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import Message, Option, Wording, as_keyword
from malbp.problem.result import Result
from malbp.report import facts, wording
from malbp.report.figures import check_plan_number
from malbp.report.today import answer, manager
from malbp.report.today.changes import Change, change_list
from malbp.report.today.payback import costs_of


class SummaryTuning:
    """Shares of a chart's width or height, in percent."""

    station_gap = 0.4  # of a worker's width
    least_block = 1.5  # a lower task is merged with its like, as its outline would hide it
    headroom = 1.06
    ticks = 5
    letters = 62  # of the stations' names, that fit side by side
    most_stations = 36  # names that fit when they stand upright


def write_summary(
    result: Result,
    path: str | PathLike[str],
    *,
    plan: int = 1,
    worker_cost: float | None = None,
    reassignment_cost: float | None = None,
    spell: Wording = as_keyword,
) -> None:
    """Write one printable sheet that sets a plan, counted from 1, beside today's.

    Parameters
    ----------
    worker_cost, reassignment_cost
        What a person costs a month, and a reassignment once, in any one currency. With both, the
        page gives the saving and the time to pay back for each of the result's `rebalances`.

    Raises
    ------
    InputError
        If the result lacks today's plan or that plan, or the file cannot be written.
    """
    from malbp.report.page.rendering import write_page  # Jinja is slow to import

    costs, line = costs_of(worker_cost, reassignment_cost), result.line
    if (today := result.settings.current) is None:
        raise InputError(Message("a summary needs today's plan; solve with ", Option("current")))
    if not result.plans:
        raise InputError("there is no plan to set beside today's, so no summary", str(path))
    check_plan_number(result, plan)
    chosen = result.plans[plan - 1]
    before, after = manager.side(line, today), manager.side(line, chosen)
    changes = change_list(line, today, chosen)
    top = SummaryTuning.headroom * max(line.cycle_time or 0, _tallest(before), _tallest(after))
    header, choices = manager.choices(result, chosen, costs)
    write_page(
        "summary.html",
        None,
        path,
        spell,
        title=facts.title(line),
        headline=answer.change_sentence(result, plan),
        proof=wording.proof_sentence(result) if answer.is_least_change(result) else "",
        charts=[_chart(line, before, changes, top, False), _chart(line, after, changes, top, True)],
        ticks=[(f"{tick:.10g}", 100 * tick / top) for tick in _ticks(top)],
        cycle=(wording.cycle_time(line), 100 * (line.cycle_time or 0) / top),
        unit=line.unit,
        comparison=manager.comparison(before, after),
        header=header,
        choices=choices,
        cautions=list(manager.cautions(before, after)),
        notes=list(manager.notes(line, costs)),
        warnings=facts.warnings(result),
        data=None,
    )


def _tallest(side: manager.Side) -> float:
    stations = side.evaluation.stations
    return max(((w.load + w.waiting) / s.copies for s in stations for w in s.workers), default=0.0)


def _ticks(top: float) -> list[float]:
    rough = top / SummaryTuning.ticks
    power = 10.0 ** math.floor(math.log10(rough))
    step = power * next(factor for factor in (1, 2, 5, 10) if factor * power >= rough)
    return [step * n for n in range(int(top / step) + 1)]


def _chart(
    line: Line, side: manager.Side, changes: list[Change], top: float, new: bool
) -> dict[str, Any]:
    """Return a yamazumi's blocks and labels. Places and sizes are in percent."""
    tuning, stations = SummaryTuning, side.evaluation.stations
    marked = {
        (change.after if new else change.before, handover.task)
        for change in changes
        for handover in change.handovers
    }
    slots = [max(len(station.workers), 1) + tuning.station_gap for station in stations]
    width = 100 / sum(slots)
    lefts = [width * sum(slots[:number]) for number in range(len(slots))]
    blocks = []
    for post in posts_of(side.plan):
        worker = stations[post.station - 1].workers[post.worker - 1]
        left = lefts[post.station - 1] + width * (post.worker - 1 + tuning.station_gap / 2)
        parts = [
            ("changed" if (post, i) in marked else "kept", line.loads[i]) for i in worker.tasks
        ]
        scale = 100 / top / line.copies_at(post.station)
        stack = _stack([(kind, scale * t) for kind, t in (*parts, ("waiting", worker.waiting))])
        blocks += [(kind, left, low, high) for kind, low, high in stack]
    names = [wording.with_copies(line, number) for number in range(1, len(slots) + 1)]
    labels = [(n, x + width * s / 2) for n, x, s in zip(names, lefts, slots, strict=True)]
    return {
        "title": f"{'After' if new else 'Before'}: {wording.people(side.plan.heads)}",
        "blocks": blocks,
        "width": width,
        "labels": labels[:: math.ceil(len(labels) / tuning.most_stations)],
        "upright": (max(map(len, names)) + 1) / min(slots) * sum(slots) > tuning.letters,
    }


def _stack(parts: list[tuple[str, float]]) -> list[tuple[str, float, float]]:
    """Return each block's kind, bottom and top."""
    stack: list[tuple[str, float, float]] = []
    for kind, height in filter(lambda part: part[1] > 0, parts):
        last, low, level = stack[-1] if stack else ("", 0.0, 0.0)
        if kind == last and min(height, level - low) < SummaryTuning.least_block:
            stack[-1] = kind, low, level + height
        else:
            stack.append((kind, level, level + height))
    return stack
