"""Figures as Markdown tables, aligned so that they read in a terminal too."""

from collections.abc import Iterable, Mapping, Sequence

from rich.cells import cell_len

from malbp.report.terminal.text import inert
from malbp.study.campaign.reference import Reference
from malbp.study.campaign.scores import OBJECTIVES, Row
from malbp.study.campaign.significance import LEVEL

SEEDED = (
    "A seeded run's front holds the MILP's plans, so its figures do not validate the heuristic."
)


def reference_table(references: Mapping[str, Reference]) -> str:
    """What each line is measured against, with its recommended point."""
    header = ("line", "reference", "points", "bound", "workers", "load_std", "cycle_deviation")
    is_open = any(reference.stations for reference in references.values())
    rows = []
    for line, reference in references.items():
        best = reference.points[0] if reference.points else (None, None, None)
        figures = (len(reference.points), reference.workers_lower_bound, *best)
        stations = (reference.stations,) * is_open
        rows.append((line, _described(reference), *map(_number, figures + stations)))
    return markdown_table(header + ("stations",) * is_open, rows, texts=2)


def gap_table(summary: Sequence[Row]) -> str:
    """The mean gaps and the coverage of the front, by line and method."""
    columns = {
        "workers": ("workers_gap", "+.4g"),
        "stations": ("stations_gap", "+.4g"),
        "load_std": ("load_std_gap", "+.4g"),
        "cycle_dev": ("cycle_deviation_gap", "+.4g"),
        "found": ("share_found", ".0%"),
        "IGD": ("igd", ".4g"),
        "HV ratio": ("hypervolume_ratio", ".3f"),
    }
    if not any(row["stations"] for row in summary):
        del columns["stations"]
    cells = [
        [_against(row), _solved(row), *(_number(row[n], style) for n, style in columns.values())]
        for row in summary
    ]
    return _by_method(summary, ("against", "solved", *columns), cells)


def indicator_table(summary: Sequence[Row]) -> str:
    """Each indicator's mean and, in brackets, its standard deviation over the seeds."""
    names = ("gd", "spacing", "igd", "hypervolume_ratio")
    cells = [
        [_against(row), _solved(row), *(_spread(row, name) for name in names)] for row in summary
    ]
    return _by_method(summary, ("against", "solved", "GD", "SM", "IGD", "HV ratio"), cells)


def plan_table(summary: Sequence[Row]) -> str:
    """The means of the recommended plans, and what the runs took."""
    cells = [[_number(row[n]) for n in (*OBJECTIVES, "points", "cpu_seconds")] for row in summary]
    return _by_method(summary, (*OBJECTIVES, "points", "CPU s"), cells)


def significance_table(tests: Sequence[Row]) -> str:
    """The differences that stay significant after the correction."""
    rows = []
    for test in tests:
        if test["better"] is not None:
            sides = ("first", "second") if test["better"] == test["first"] else ("second", "first")
            wins = "{} : {} of {}".format(*(test[f"{s}_wins"] for s in sides), test["pairs"])
            names = (test["line"] or "(across lines)", *(test[side] for side in sides))
            rows.append((test["indicator"], *names, wins, _number(test["p_holm"], ".2g")))
    if not rows:
        return f"None of the {len(tests)} differences is significant at {LEVEL}.\n"
    return markdown_table(("indicator", "line", "better", "than", "wins", "p (Holm)"), rows, 4)


def _described(reference: Reference) -> str:
    if reference.exact:
        return f"{'true front' if reference.points else 'no plan'}, by {reference.method}"
    if not reference.points or reference.points[0][0] != reference.workers_lower_bound:
        return f"best found; not proved; bound by {reference.method}"
    # The proof is of the solver's plan, which the best of the runs need not equal.
    if "recommended" in reference.proved and all(
        abs(a - b) <= reference.tolerance
        for a, b in zip(reference.points[0], reference.found[0], strict=True)
    ):
        return f"best found; first point proved by {reference.method}"
    return f"best found; fewest workers proved by {reference.method}"


def _by_method(summary: Sequence[Row], header: Sequence[str], cells: Sequence[list[str]]) -> str:
    rows = [(row["line"], row["method"], *own) for row, own in zip(summary, cells, strict=True)]
    return markdown_table(("line", "method", *header), rows, texts=2)


def _against(row: Row) -> str:
    return row["proved_by"] or "union"


def _solved(row: Row) -> str:
    return f"{row['with_plan']}/{row['runs']}" + f", {row['failed']} failed" * bool(row["failed"])


def _number(value: float | None, style: str = ".4g") -> str:
    if value is None:
        return "-"
    value = round(value, 10)  # what is left of a true 0 after rounding errors
    style = style if value else style.lstrip("+")
    return format(value, style.replace(".4g", ".0f") if abs(value) >= 1000 else style)


def _spread(row: Row, name: str) -> str:
    deviation = row[f"{name}_sd"]
    return _number(row[name], ".3f") + ("" if deviation is None else f" ({deviation:.3f})")


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]], texts: int) -> str:
    """Return a table whose first `texts` columns are aligned left, and the rest right."""
    cells = [[_escaped(cell) for cell in row] for row in (header, *rows)]
    widths = [max(3, *map(cell_len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * (w - 1) + "-:"[n >= texts] for n, w in enumerate(widths)])

    def padded(column: int, cell: str) -> str:
        space = " " * (widths[column] - cell_len(cell))
        return cell + space if column < texts else space + cell

    return "".join(f"| {' | '.join(map(padded, range(len(row)), row))} |\n" for row in cells)


def _escaped(text: str) -> str:
    return inert(text).replace("|", r"\|").replace("<", r"\<").replace("](", r"\](")
