"""The files that sum a campaign up. They are made anew from the saved runs each time."""

import os
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

from malbp.extras import require
from malbp.io.files.atomic import write_text
from malbp.io.files.csv_text import write_csv
from malbp.parallel.held_files import discard
from malbp.problem.errors import InputError, InputWarning
from malbp.report.terminal.text import inert
from malbp.study.campaign import significance, tables
from malbp.study.campaign.definition import Campaign
from malbp.study.campaign.scores import OBJECTIVES, Row, Scoreboard
from malbp.study.campaign.store import warning_if_held

FEWEST_PAIRS = 6  # with fewer, even a clean sweep has p above 0.05


def write_outputs(
    folder: Path, campaign: Campaign, board: Scoreboard, bugs: Sequence[str], log: str, plots: bool
) -> tuple[list[Row], str]:
    """Write the tables, the log of failures and the plots. Return the tests and summary.md."""
    points = [
        (line, r.kind, *point, r.proved_by)
        for line, r in board.references.items()
        for point in r.points
    ]
    can_test = len(campaign.methods) > 1 and _available("the significance test", "scipy")
    tests = significance.compare(board.rows) if can_test else []
    text = _summary_text(campaign, board, tests, bugs)
    writers: dict[str, Callable[[Path], None]] = {
        "runs.csv": lambda path: write_table(path, board.rows),
        "summary.csv": lambda path: write_table(path, board.summary),
        "references.csv": lambda path: write_csv(
            path, ("line", "reference", *OBJECTIVES, "proved_by"), points
        ),
        "failures.log": lambda path: write_text(path, log) if log else discard(path),
        "significance.csv": lambda path: write_csv(
            path, significance.COLUMNS, (list(test.values()) for test in tests)
        ),
        "summary.md": lambda path: write_text(path, text),
    }
    for name, write in writers.items():
        with warning_if_held():
            write(folder / name)
    if plots and _available("plotting", "matplotlib"):
        from malbp.study.campaign.plots import write_plots

        write_plots(folder / "plots", board, normalise=campaign.normalise)
    return tests, text


def write_table(path: str | os.PathLike[str], rows: Sequence[Row]) -> None:
    """Write rows that share their keys as CSV."""
    write_csv(path, list(rows[0]), (list(row.values()) for row in rows))


def _available(purpose: str, module: str) -> bool:
    """A missing extra must not cost a campaign its tables."""
    try:
        require("study", purpose, module)
    except InputError as error:
        advice = ". Then run the campaign again: no run is redone"
        warnings.warn(error.message + advice, InputWarning, 2)
        return False
    return True


def _summary_text(
    campaign: Campaign, board: Scoreboard, tests: Sequence[Row], bugs: Sequence[str]
) -> str:
    units = "normalised" if campaign.normalise else "in raw units"
    sections = {
        "BUGS IN MALBP: do not trust these figures": "".join(f"- {inert(b)}\n" for b in bugs),
        "References": tables.reference_table(board.references),
        f"Indicators, {units}: mean (standard deviation)": tables.indicator_table(board.summary),
        "Recommended plans: means": tables.plan_table(board.summary),
    }
    if any(contender.seeded for contender in campaign.methods):
        sections["Seeded runs"] = tables.SEEDED + "\n"
    if tests:
        text = tables.significance_table(tests)
        if max(test["pairs"] for test in tests) < FEWEST_PAIRS:
            text += f"None can be, with fewer than {FEWEST_PAIRS} seeds or lines.\n"
        sections["Significant differences: Wilcoxon signed-rank test, Holm's correction"] = text
    return "\n".join(f"## {title}\n\n{text}" for title, text in sections.items() if text)
