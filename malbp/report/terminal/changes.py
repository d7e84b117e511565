"""The way from today's plan to a new one, as text."""

import sys
from collections.abc import Sequence

from malbp.evaluation.evaluator import evaluate
from malbp.io.tables.formats.sheet import listing
from malbp.problem.line import Line
from malbp.problem.messages import Option, if_offered
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report.figures import DISTANCE, SPREAD, slowest_station
from malbp.report.terminal.layout import Screen, TerminalTuning
from malbp.report.today import floor, moves
from malbp.report.today.changes import change_list
from malbp.report.wording import count, listed, time_text


def add_head_counts(screen: Screen, result: Result) -> None:
    if rows := moves.rows(result):
        header = moves.header(result)
        screen.text(f"{moves.title(result)}:")
        screen.table(header, rows, words=header[-2:])
    screen.gap()


def add_change_list(screen: Screen, line: Line, today: Plan, plan: Plan, whole: bool) -> None:
    """Add a row for each post that changes, and then the reversals. Long lists are cut short."""
    if changes := change_list(line, today, plan):
        shown = changes if whole else changes[: TerminalTuning.changed_posts]
        rows = [(line.station_name(c.post.station), c.who, floor.brief(c)) for c in shown]
        screen.text(floor.heading(changes) + _cut(len(shown), len(changes)) + ":")
        header = ["Station", "Who", "Change"]
        screen.table(header, rows, words=header)
    if reversals := floor.reversal_rows(line, today, plan):
        _add_reversals(screen, reversals, whole)


def _add_reversals(screen: Screen, reversals: Sequence[floor.Reversal], whole: bool) -> None:
    """A task that goes down the line is passed by many, so those that pass the same share a row."""
    alike: dict[tuple[str, ...], list[str]] = {}
    for reversal in reversals:
        alike.setdefault(reversal.passes, []).append(reversal.task)
    groups = sorted(alike.items(), key=lambda group: -len(group[0]) * len(group[1]))
    shown = groups if whole else groups[: TerminalTuning.reversals]
    most = sys.maxsize if whole else TerminalTuning.reversed_tasks
    cut = len(shown) < len(groups) or any(len(ids) > most for group in shown for ids in group)
    rest = if_offered(" (", Option("all"), " lists all)") if cut else ""
    screen.text(f"{count(len(reversals), 'reversal')} of today's order, to approve" + rest + ":")
    header = ["Tasks", "Now come before"]
    rows = [(listing(tasks, most), listing(passes, most)) for passes, tasks in shown]
    if hidden := len(reversals) - sum(len(tasks) for _, tasks in shown):
        rows.append((f"and {hidden:,} more", ""))
    screen.table(header, rows, words=header)


def add_comparison(screen: Screen, line: Line, today: Plan, plan: Plan, limit: int | None) -> None:
    """Add today's figures beside the new plan's, both for the new line, and count the moves."""
    before, after = _column(line, today), _column(line, plan)
    rows = [(name, before[name], after[name]) for name in before]
    screen.table(["", "Before", "After"], rows, words=[""])
    allowed = "" if limit is None else f" ({limit} allowed)"
    screen.text(f"Tasks that change station: {len(plan.moves_from(today))}{allowed}")
    was, placed = today.station_by_task(), plan.station_by_task()
    if new := [f"{i} at {line.station_name(placed[i])}" for i in placed if i not in was]:
        screen.text(f"New tasks: {listed(new)}")
    if dropped := [i for i in was if i not in placed]:
        screen.text(f"Dropped tasks: {listed(dropped)}")
    screen.gap()


def _cut(shown: int, total: int) -> str:
    rest = if_offered("; ", Option("all"), " lists all")
    return f" (the first {shown}" + rest + ")" if shown < total else ""


def _column(line: Line, plan: Plan) -> dict[str, object]:
    evaluation = evaluate(line, plan)
    return {
        "Workers": evaluation.workers,
        "Stations": len(evaluation.stations),
        "Slowest station": time_text(slowest_station(line, evaluation), line),
        "Hand-offs": len(evaluation.handoffs),
        SPREAD: time_text(evaluation.load_std, line),
        DISTANCE: time_text(evaluation.cycle_deviation, line) if evaluation.valid else "-",
        "Broken rules": len(evaluation.violations),
    }
