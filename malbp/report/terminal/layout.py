"""Lays out sentences and tables as plain text, which reads the same in a terminal and a log."""

import io
import sys
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

from rich.console import Console
from rich.table import Table
from rich.text import Text

from malbp.problem.messages import Wording, as_keyword, worded
from malbp.report.terminal.text import inert


class TerminalTuning:
    """How much is shown, so that a summary fits a window of 80 columns."""

    first_plan_workers = 40  # rows: a longer first plan is only summed up, as a better one follows
    changed_posts = 20  # rows of a change list: with the answer, they still fit a tall window
    reversals, reversed_tasks = 5, 3  # rows, and ids in a cell: the files list all
    limits = 3  # columns of amounts: the page and the workbook have all
    unbroken = 14  # characters of an overrun that stay on one line
    late_orders = 4  # that are named for a station: the files have all
    progress_bar = 8  # characters, which leaves room for the figures beside it
    least_chart = 16  # columns: a shorter bar would hide a difference of one worker


class Screen:
    """Collects text. Nothing given to it is ever read as markup or as a control code."""

    def __init__(self, width: int, spell: Wording = as_keyword) -> None:
        self.width, self.spell = width, spell
        self._rows: list[str] = []

    def text(self, sentence: str) -> None:
        """Add a line, if it says anything. Off a terminal it stays whole, to be searched for."""
        sentence = worded(sentence, self.spell)
        if sys.stdout is not None and sys.stdout.isatty():
            self._rows += textwrap.wrap(inert(sentence), self.width, break_on_hyphens=False)
        elif sentence:
            self._rows.append(inert(sentence))

    def gap(self) -> None:
        """Add an empty line, unless there is one already."""
        if self._rows and self._rows[-1]:
            self._rows.append("")

    def table(
        self, header: Sequence[str], rows: Iterable[Sequence[Any]], words: Sequence[str] = ()
    ) -> None:
        """Add a table and a gap. The columns named in `words` hold text, and wrap if they must."""
        table = Table(box=None, pad_edge=False, header_style=None)
        cells = [
            [Text(inert(str(worded(cell, self.spell)))) for cell in row] for row in (header, *rows)
        ]
        for title, column in zip(header, zip(*cells, strict=True), strict=True):
            if title in words:
                table.add_column(column[0], overflow="fold", min_width=4)
            else:
                whole = max(cell.cell_len for cell in column)
                table.add_column(column[0], justify="right", no_wrap=True, min_width=whole)
        for row in cells[1:]:
            table.add_row(*row)
        file = io.StringIO()
        console = Console(file=file, width=self.width, height=25, color_system=None)
        # Too narrow a terminal must wrap a table, never cut its numbers short.
        roomy = console.options.update_width(10_000)
        console.width = max(self.width, console.measure(table, options=roomy).minimum)
        console.print(table)
        self._rows += [row.rstrip() for row in file.getvalue().splitlines()]
        self.gap()

    def __str__(self) -> str:
        return "\n".join(self._rows).rstrip("\n") + "\n"
