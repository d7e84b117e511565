"""The workbook's first sheet: the answer in words, the key figures, and how it was made."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from malbp.problem.result import Result
from malbp.report import facts, wording
from malbp.report.figures import Figures, figures_of, today
from malbp.report.workbook.sheets import ROW_HEIGHT, Column, Kind, Sheets

EDITING = (
    "To try a change, edit Station, Worker and Order on the Assignment sheet, save, and run "
    "malbp check with the line and this file. The other sheets do not recalculate."
)
WIDTHS = (26, 14, 14, 66)
_FIGURES: tuple[tuple[str, str, Kind], ...] = (
    ("Workers", "workers", "count"),
    ("Efficiency", "efficiency", "share"),
    ("Load spread", "load_std", "time"),
    ("Cycle deviation", "cycle_deviation", "time"),
    ("Total waiting", "waiting", "time"),
    ("Heaviest load", "heaviest_load", "time"),
    ("Slowest station", "slowest_station", "time"),
)


def add_summary(sheets: Sheets, result: Result, front: Sequence[Figures], chosen: int) -> None:
    line, before = result.line, today(result)
    page = _Page(sheets)
    page.paragraph(facts.title(line), bold=True, font_size=16)
    page.paragraph(wording.headline(result), bold=True)
    said = [
        wording.proof_sentence(result),
        *(wording.remedy_sentence(remedy, line) for remedy in result.remedies),
        *map(wording.sentence, result.notes),
    ]
    for words in filter(None, said):
        page.paragraph(words)
    if front:
        plans = {f"Plan {chosen} of {len(front)}": front[chosen - 1]}
        if before and result.settings.current:
            plans = {"Today": figures_of(result, result.settings.current, before), **plans}
        page.figures(plans, line.unit)
        page.paragraph(EDITING, italic=True)
    page.section("The line", facts.line_facts(line))
    broken = (
        [("Breaks a rule", wording.sentence(v.message)) for v in before.violations]
        if before
        else []
    )
    page.section("Today's plan", [*facts.task_changes(result), *broken])
    page.section("This run", facts.run_facts(result))
    page.section("Terms", facts.GLOSSARY if front else ())


class _Page:
    """Writes the summary from top to bottom."""

    def __init__(self, sheets: Sheets) -> None:
        self.sheets, self.sheet, self.row = sheets, sheets.add("Summary"), 0
        self.sheet.hide_gridlines(2)
        for column, width in enumerate(WIDTHS):
            self.sheet.set_column(column, column, width)

    def paragraph(self, words: str, first: int = 0, **look: Any) -> None:
        style = self.sheets.style(text_wrap=True, num_format="General", **look)
        self.sheet.merge_range(self.row, first, self.row, len(WIDTHS) - 1, "", style)
        self.sheets.put(self.sheet, self.row, first, words, style)
        # Excel does not fit a row's height to merged cells.
        lines = math.ceil(len(words) / sum(WIDTHS[first:])) or 1
        self.sheet.set_row(self.row, min(lines * ROW_HEIGHT + 10 * ("font_size" in look), 409))
        self.row += 1

    def section(self, heading: str, pairs: Iterable[facts.Fact]) -> None:
        for number, (label, words) in enumerate(pairs):
            if number == 0:
                self.row += 1
                self.paragraph(heading, bold=True, bg_color="#DCEBF9")
            self.sheets.put(self.sheet, self.row, 0, label, self.sheets.style())
            self.paragraph(words, first=1)

    def figures(self, plans: dict[str, Figures], unit: str) -> None:
        self.row += 1
        self.sheets.header(self.sheet, self.row, [Column("", "text"), *map(Column, plans)])
        for label, name, kind in _FIGURES:
            self.row += 1
            title = f"{label} ({unit})" if unit and kind == "time" else label
            self.sheets.put(self.sheet, self.row, 0, title, self.sheets.style())
            for column, figures in enumerate(plans.values(), 1):
                value = getattr(figures, name)
                self.sheets.put(
                    self.sheet, self.row, column, value, self.sheets.style(kind, align="center")
                )
        self.row += 2
