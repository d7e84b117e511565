"""The workbook's first sheet: the answer in words, the key figures, and how it was made."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from malbp.problem.messages import Option, Placeholder, if_offered, worded
from malbp.problem.result import Result
from malbp.report import book, facts, pace, wording
from malbp.report.figures import FIGURES, Figures, figures_of, rate_of, today
from malbp.report.short_list import Choice
from malbp.report.today import answer, moves
from malbp.report.workbook.crews import Crews
from malbp.report.workbook.live_sheets import EDITED
from malbp.report.workbook.plan_sheets import scheduled_products
from malbp.report.workbook.sheets import ROW_HEIGHT, Column, Formula, Sheets

EDITING = (
    "To try a change, edit Station, Worker and Order on the Assignment sheet, or the line on "
    "Tasks, Line, Products and Rules. Loads and its chart follow; nothing else does. "
    "Then save, and "
    + if_offered(
        "run ", Option("check"), " on this file alone", otherwise="open this file in malbp"
    )
    + "."
)
AS_SAVED = "The assignment and its loads are as they were saved."
OUTDATED = "Edited: the proofs, figures and schedules no longer apply. Check the plan again."
WIDTHS = (32, 18, 24, 46)
_CAUTION: dict[str, Any] = {"bg_color": "#FFF3D6"}


def add_summary(
    sheets: Sheets,
    result: Result,
    front: Sequence[Figures],
    choices: Sequence[Choice],
    chosen: int,
    crews: Crews | None,
) -> None:
    line, before = result.line, today(result)
    page = _Page(sheets)
    page.paragraph(facts.title(line), bold=True, font_size=16)
    page.paragraph(answer.headline(result), bold=True)
    if crews and result.settings.current and not answer.is_least_change(result):
        which = f"Plan {chosen}: " * (len(front) > 1)
        page.paragraph(which + answer.change_sentence(result, chosen), bold=True)
    if proof := wording.proof_sentence(result, whole=False):
        page.paragraph(proof)
    if crews:
        _add_rate(page, crews, f"Plan {chosen}: " if chosen > 1 else "")
    said = [
        answer.as_it_runs(result, chosen),
        wording.assumption(line),
        moves.goal_hint(result),
        *(wording.remedy_sentence(remedy, line) for remedy in result.remedies),
        *map(wording.sentence, result.notes),
    ]
    for words in filter(None, said):
        page.paragraph(words)
    page.section("From reading the line", [("Warning", text) for text in facts.warnings(result)])
    _add_choices(page, result, choices)
    if crews:
        plans = {f"Plan {chosen} of {len(front)}": front[chosen - 1]}
        if before and result.settings.current:
            plans = {"Today": figures_of(result, result.settings.current, before), **plans}
        page.figures(plans, line.unit)
        page.section("The rate", facts.rate_details(line, rate_of(line, crews.evaluation))[:-1])
        page.section("The workers", facts.head_counts(crews.evaluation))
        _add_editing(page, crews)
    page.section("The line", facts.line_facts(line))
    faults = before.violations if before else ()
    broken = [("Breaks a rule", wording.sentence(fault.message)) for fault in faults]
    page.section("Today's plan", [*facts.task_changes(result), *broken])
    page.section("This run", facts.run_facts(result))
    page.section("Terms", facts.GLOSSARY if front else ())


def _add_choices(page: "_Page", result: Result, choices: Sequence[Choice]) -> None:
    listed = [
        (
            f"Plan {c.number}: {wording.count(result.plans[c.number - 1].workers, 'worker')}",
            f"{c.label}. {c.detail}",
        )
        for c in choices
    ]
    other = if_offered("; ", Option("plan", Placeholder("N")), " writes another")
    heading = f"{len(listed)} plans really differ (Front lists all" + other + ")"
    page.section(heading, listed if len(listed) > 1 else ())
    page.table(moves.title(result), moves.header(result), moves.rows(result))


def _add_rate(page: "_Page", crews: Crews, title: str) -> None:
    rate = rate_of(crews.line, crews.evaluation)
    averages = pace.averages_sentence(crews.line, crews.evaluation)
    look: dict[str, Any] = {"bold": True, **_CAUTION} if rate or averages else {}
    page.paragraph(title + (averages or pace.rate_headline(crews.line, rate)), **look)
    if rate:
        page.paragraph(pace.holding_sentence(crews.line, rate), **_CAUTION)
    if scope := book.scope_sentence(crews.line, crews.plan, crews.evaluation):
        page.paragraph(scope)


def _add_editing(page: "_Page", crews: Crews) -> None:
    page.row += 1
    page.paragraph(EDITING, italic=True)
    products, scheduled = len(crews.line.products), len(scheduled_products(crews))
    if scheduled < products and not crews.line.orders:
        page.paragraph(
            f"There is room for the schedules of {scheduled} of the {products} products."
        )
    page.edit_notice()


class _Page:
    """Writes the summary from top to bottom."""

    def __init__(self, sheets: Sheets) -> None:
        self.sheets, self.sheet, self.row = sheets, sheets.add("Summary"), 0
        self.sheet.hide_gridlines(2)
        for column, width in enumerate(WIDTHS):
            self.sheet.set_column(column, column, width)

    def paragraph(self, words: str | Formula, first: int = 0, **look: Any) -> None:
        words = worded(words, self.sheets.spell) if isinstance(words, str) else words
        style = self.sheets.style(text_wrap=True, num_format="General", **look)
        self.sheet.merge_range(self.row, first, self.row, len(WIDTHS) - 1, "", style)
        self.sheets.put(self.sheet, self.row, first, words, style)
        # Excel does not fit a row's height to merged cells.
        lines = (
            math.ceil(
                len(words if isinstance(words, str) else str(words.value)) / sum(WIDTHS[first:])
            )
            or 1
        )
        self.sheet.set_row(self.row, min(lines * ROW_HEIGHT + 10 * ("font_size" in look), 409))
        self.row += 1

    def section(self, heading: str, pairs: Iterable[facts.Fact]) -> None:
        for number, (label, words) in enumerate(pairs):
            if number == 0:
                self.row += 1
                self.paragraph(heading, bold=True, bg_color="#DCEBF9")
            self.fact(label, words)

    def fact(self, label: str, words: str, **look: Any) -> None:
        self.sheets.put(self.sheet, self.row, 0, label, self.sheets.style(**look))
        self.paragraph(words, 1, **look)

    def table(self, heading: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
        """Add a table, if it has rows. Any columns past the sheet's last are joined there."""
        if not rows:
            return
        self.row += 1
        self.paragraph(heading, bold=True, bg_color="#DCEBF9")
        last = len(WIDTHS) - 1
        for row in (header, *rows):
            words = [worded(cell, self.sheets.spell) for cell in row]
            style = self.sheets.style(bold=row is header, num_format="General")
            for column, cell in enumerate([*words[:last], " · ".join(words[last:])]):
                self.sheets.put(self.sheet, self.row, column, cell, style)
            self.row += 1

    def edit_notice(self) -> None:
        """Add a line that turns red once the workbook has been edited."""
        notice = Formula(f'IF({EDITED},"{OUTDATED}","{AS_SAVED}")', AS_SAVED)
        self.sheets.mark(self.sheet, (self.row, 0, self.row, 0), "!=", f'"{AS_SAVED}"')
        self.paragraph(notice, italic=True)

    def figures(self, plans: dict[str, Figures], unit: str) -> None:
        self.row += 1
        self.sheets.header(self.sheet, self.row, [Column("", "text"), *map(Column, plans)])
        for label, name, kind in FIGURES:
            self.row += 1
            title = f"{label} ({unit})" if unit and kind == "time" else label
            self.sheets.put(self.sheet, self.row, 0, title, self.sheets.style())
            for column, figures in enumerate(plans.values(), 1):
                value = getattr(figures, name)
                self.sheets.put(
                    self.sheet, self.row, column, value, self.sheets.style(kind, align="center")
                )
        self.row += 1
