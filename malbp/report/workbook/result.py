"""The report as an Excel workbook, which carries its whole line."""

import io
from collections.abc import Sequence
from os import PathLike

from malbp.evaluation.evaluator import evaluate
from malbp.io.files.atomic import atomic_path
from malbp.io.files.source import MAX_FILE_BYTES
from malbp.io.tables.template.plan_workbook import APP_SHEET
from malbp.io.tables.template.spelling import spell_text
from malbp.io.tables.template.writing import LineSheets
from malbp.problem.errors import InputError
from malbp.problem.line import Line
from malbp.problem.messages import Option, Wording, as_keyword, if_offered, worded
from malbp.problem.result import Result
from malbp.report import facts
from malbp.report.figures import (
    DISTANCE,
    SPREAD,
    Figures,
    check_plan_number,
    evaluations,
    figures_of,
)
from malbp.report.short_list import Choice, short_list
from malbp.report.wording import decimals
from malbp.report.workbook.change_sheets import ChangeSheets
from malbp.report.workbook.crews import Crews
from malbp.report.workbook.live_sheets import LiveSheets
from malbp.report.workbook.plan_sheets import PlanSheets, scheduled_products
from malbp.report.workbook.sheets import LONGEST_TEXT, Column, Sheets, text_width, time_column
from malbp.report.workbook.summary_sheet import add_summary

_MOST_ASSIGNMENT_ROWS = 100_000  # with the largest line beside them, the reader still takes these
_SAVE_AS_JSON = if_offered("; save the result with ", Option("json"))


def write_xlsx(
    result: Result, path: str | PathLike[str], *, plan: int = 1, spell: Wording = as_keyword
) -> None:
    """Write the summary, the front, one plan's assignment, loads and schedules, and the line.

    The workbook can be edited, and then given wherever a line or a plan is asked for.

    Parameters
    ----------
    plan
        The plan to write out, counted from 1.
    spell
        Words the settings that its advice names, by default as keywords.

    Raises
    ------
    InputError
        If the result has no such plan, a plan breaks a rule, or the file cannot be written.
    """
    write_workbook(result, path, plan, spell)


def write_workbook(
    result: Result, path: str | PathLike[str], plan: int, spell: Wording, memo: Sequence[str] = ()
) -> None:
    """Like `write_xlsx`, with the cells of the app's hidden sheet."""
    import xlsxwriter  # slow to import

    check_plan_number(result, plan)
    line, timed = result.line, zip(result.plans, evaluations(result), strict=True)
    front = [figures_of(result, *pair) for pair in timed]
    if front:
        _check_room(line, str(path))
    chosen = result.plans[plan - 1] if front else None
    crews = Crews(line, chosen, evaluate(line, chosen)) if chosen else None
    choices, content = short_list(result, front), io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheets = Sheets(book, decimals(line.cycle_time or 1), spell)
        add_summary(sheets, result, front, choices, plan, crews)
        if crews and result.settings.current:
            _add_changes(ChangeSheets(sheets, crews, result.settings.current))
        if crews:
            _add_front(sheets, result, front, choices, plan)
            _add_plan(sheets, result, plan, crews)
        _add_rules(sheets, line)
        warnings = [worded(warning, spell) for warning in facts.warnings(result)]
        LineSheets(book, computing=True, warnings=warnings).add_line(line)
        if memo:
            (hidden := book.add_worksheet(APP_SHEET)).hide()
            hidden.write_column(0, 0, memo)
    if content.getbuffer().nbytes > MAX_FILE_BYTES:
        message = f"this workbook would be over the {MAX_FILE_BYTES // 10**6} MB that malbp reads"
        raise InputError(message + _SAVE_AS_JSON, str(path))
    with atomic_path(path) as temporary:
        temporary.write_bytes(content.getvalue())


def _check_room(line: Line, source: str) -> None:
    if sum(task.workers for task in line.tasks) > _MOST_ASSIGNMENT_ROWS:
        cause = f"more than {_MOST_ASSIGNMENT_ROWS:,} rows of a worker and a task"
    elif any(len(spell_text(task.id)) > LONGEST_TEXT for task in line.tasks):
        cause = f"a task id of more than {LONGEST_TEXT:,} characters"
    else:
        return
    raise InputError(f"a workbook cannot hold {cause}" + _SAVE_AS_JSON, source)


def _add_front(
    sheets: Sheets, result: Result, front: Sequence[Figures], choices: Sequence[Choice], chosen: int
) -> None:
    line, labels = result.line, {choice.number: [choice.label.lower()] for choice in choices}
    columns = [Column("Plan", width=7), Column("Workers")]
    columns += [time_column(title, line) for title in (SPREAD, DISTANCE, "Waiting")]
    columns += [Column("Efficiency", "share", 12), Column("Hand-offs", width=11)]
    columns += [time_column("Slowest station", line)]
    rebalanced = result.settings.current is not None
    columns += [
        *[Column("Moves"), Column("Reassignments", width=15)] * rebalanced,
        Column("Note", "text", 48),
    ]
    rows = []
    for number, f in enumerate(front, 1):
        notes = labels.get(number, []) + ["in this workbook"] * (number == chosen)
        figures = [f.workers, f.load_std, f.cycle_deviation, f.waiting, f.efficiency]
        figures += [f.handoffs, f.slowest_station, *[f.moves, f.reassignments] * rebalanced]
        rows.append((number, *figures, ", ".join(notes)))
    sheets.table("Front", columns, rows)


def _add_changes(floor: ChangeSheets) -> None:
    if floor.changes:
        floor.add_changes()
        floor.add_reversals()
        floor.add_work_sheets()


def _add_plan(sheets: Sheets, result: Result, number: int, crews: Crews) -> None:
    live, timed = LiveSheets(sheets, crews), PlanSheets(sheets, crews)
    live.add_assignment()
    if result.settings.current is not None:
        timed.add_moves(result.plans[number - 1].moves_from(result.settings.current))
    live.add_loads()
    live.add_shares()
    timed.add_station_times()
    timed.add_amounts()
    if result.line.orders:
        timed.add_orders()
    for product in scheduled_products(crews):
        timed.add_schedule(product)


def _add_rules(sheets: Sheets, line: Line) -> None:
    if rules := list(facts.rule_facts(line)):
        rule = Column("Rule", "text", text_width(rule for rule, _ in rules))
        sheets.table("Plant rules", [rule, Column("Tasks", "text", 100)], rules)
