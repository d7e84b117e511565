"""The way from today's plan to a new one, as text."""

from malbp.evaluation.evaluator import evaluate
from malbp.problem.line import Line
from malbp.problem.messages import Option, if_offered
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report import facts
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
    screen.text(moves.goal_hint(result))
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
        first = reversals if whole else reversals[: TerminalTuning.reversals]
        cut = _cut(len(first), len(reversals))
        screen.text(f"{count(len(reversals), 'reversal')} of today's order, to approve" + cut + ":")
        most = None if whole else TerminalTuning.passed_tasks
        cells = [(facts.label(line, r.task), r.where, _first(r.passes, most)) for r in first]
        header = ["Task", "Station", "Now comes before"]
        screen.table(header, cells, words=header)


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


def _first(tasks: tuple[str, ...], most: int | None) -> str:
    more = len(tasks) - len(tasks[:most])
    return ", ".join(tasks[:most]) + f" and {more:,} more" * bool(more)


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
