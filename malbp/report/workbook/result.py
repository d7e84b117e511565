"""The report as an Excel workbook."""

import io
from collections.abc import Sequence
from os import PathLike

from malbp.evaluation.evaluator import evaluate
from malbp.problem.result import Result
from malbp.report import facts
from malbp.report.figures import Figures, check_plan_number, evaluations, figures_of
from malbp.report.wording import decimals
from malbp.report.workbook.plan_sheets import PlanSheets, time_column
from malbp.report.workbook.sheets import Column, Sheets, text_width
from malbp.report.workbook.summary_sheet import add_summary


def write_xlsx(result: Result, path: str | PathLike[str], *, plan: int = 1) -> None:
    """Write the summary, the front, and one plan's assignment, loads and schedules.

    The Assignment sheet can be edited and given to `malbp check` or `--current`.

    Parameters
    ----------
    plan
        The plan to write out, counted from 1.

    Raises
    ------
    InputError
        If the result has no such plan, a plan breaks a rule, or the file cannot be written.
    """
    import xlsxwriter  # slow to import

    from malbp.io.atomic import atomic_path

    check_plan_number(result, plan)
    timed = zip(result.plans, evaluations(result), strict=True)
    front = [figures_of(result, *pair) for pair in timed]
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        sheets = Sheets(book, decimals(result.line.cycle_time or 1))
        add_summary(sheets, result, front, plan)
        if front:
            _add_front(sheets, result, front, plan)
            _add_plan(sheets, result, plan)
        if rules := list(facts.rule_facts(result.line)):
            rule = Column("Rule", "text", text_width(rule for rule, _ in rules))
            sheets.table("Plant rules", [rule, Column("Tasks", "text", 100)], rules)
    with atomic_path(path) as temporary:
        temporary.write_bytes(content.getvalue())


def _add_front(sheets: Sheets, result: Result, front: Sequence[Figures], chosen: int) -> None:
    times = ("Load spread", "Cycle deviation", "Waiting")
    columns = [Column("Plan", width=7), Column("Workers")]
    columns += [*(time_column(t, result.line) for t in times), Column("Efficiency", "share", 12)]
    rebalanced = result.settings.current is not None
    columns += [*[Column("Moves")] * rebalanced, Column("Note", "text", 34)]
    rows = []
    for number, f in enumerate(front, 1):
        notes = ["recommended"] * (number == 1) + ["in this workbook"] * (number == chosen)
        figures = (f.workers, f.load_std, f.cycle_deviation, f.waiting, f.efficiency)
        rows.append((number, *figures, *[f.moves] * rebalanced, ", ".join(notes)))
    sheets.table("Front", columns, rows)


def _add_plan(sheets: Sheets, result: Result, number: int) -> None:
    line, plan = result.line, result.plans[number - 1]
    plan_sheets = PlanSheets(sheets, line, evaluate(line, plan))
    plan_sheets.add_assignment()
    if result.settings.current is not None:
        plan_sheets.add_moves(plan.moves_from(result.settings.current))
    plan_sheets.add_loads()
    plan_sheets.add_station_times()
    for product in line.products:
        plan_sheets.add_schedule(product)
