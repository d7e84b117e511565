"""The study's tables, laid out as in the paper: a row per case, and the methods side by side."""

from collections.abc import Iterable, Sequence

from malbp.problem.line import Line
from malbp.study.campaign.scores import mean
from malbp.study.campaign.tables import markdown_table
from paper.claims import MEASURES, OURS, RIVALS, Rows, Verdict
from paper.duel import DUELLISTS, Entry

FIGURES = {"workers": ".1f", "load_std": ".2f", "cycle_deviation": ".1f", "cpu_seconds": ".2f"}


def case_table(cases: Sequence[Line], summary: Rows) -> str:
    """Each case's size, and the kind of front that it is measured against."""
    kinds = {
        row["line"]: f"true front, by {row['proved_by']}" if row["proved_by"] else "union"
        for row in summary
    }
    sizes = {case.name: (len(case.tasks), case.cycle_time, case.stations) for case in cases}
    rows = [(name, kinds[name], *(f"{n:g}" for n in size)) for name, size in sizes.items()]
    return markdown_table(("case", "reference", "tasks", "cycle time", "stations"), rows, 2)


def measure_table(cases: Sequence[Line], summary: Rows) -> str:
    """The means of GD, SM and IGD, with the best of each in bold."""
    methods = (OURS, *RIVALS)
    found = {(row["line"], row["method"]): row for row in summary}
    rows = []
    for case in cases:
        cells = [case.name]
        for measure in MEASURES:
            cells += _best_in_bold([found[case.name, m][measure] for m in methods], ".3f")
        rows.append(cells)
    header = ["case", *(f"{label} {method}" for label in MEASURES.values() for method in methods)]
    missed = [
        (r["line"], r["method"], r["runs"] - r["with_plan"], r["runs"]) for r in found.values()
    ]
    return markdown_table(header, rows, 1) + _without_plan(missed)


def duel_table(cases: Sequence[Line], entries: Sequence[Entry]) -> str:
    """The means of the recommended plans. Each cell has a figure per method."""
    methods = [method for method in DUELLISTS if any(e.method == method for e in entries)]
    rows, missed = [], []
    for case in cases:
        runs = {m: [e for e in entries if (e.case, e.method) == (case.name, m)] for m in methods}
        cells = [case.name, f"{mean(e.stations for e in runs['sa']):.1f}"]
        for name, style in FIGURES.items():
            means = [mean(getattr(entry, name) for entry in runs[m]) for m in methods]
            cells.append(" / ".join(_best_in_bold(means, style)))
        rows.append(cells)
        for method, own in runs.items():
            missed.append((case.name, method, sum(e.workers is None for e in own), len(own)))
    header = ("case", "stations", "workers", "load_std (3)", "cycle_deviation (4)", "CPU s")
    key = f"Each cell is {' / '.join(methods)}.\n\n"
    return key + markdown_table(header, rows, 1) + _without_plan(missed)


def verdict_table(verdicts: Sequence[Verdict]) -> str:
    rows = "".join(f"| {claim} | **{verdict}** | {why} |\n" for claim, verdict, why in verdicts)
    return f"| the paper's claim | verdict | evidence |\n|---|---|---|\n{rows}"


def _best_in_bold(values: Sequence[float | None], style: str) -> list[str]:
    shown = ["-" if value is None else format(value, style) for value in values]
    if len(set(shown)) == 1:
        return shown
    best = format(min(value for value in values if value is not None), style)
    return [f"**{text}**" if text == best else text for text in shown]


def _without_plan(counts: Iterable[tuple[str, str, int, int]]) -> str:
    listed = [f"{method} on {case}, {n} of {runs}" for case, method, n, runs in counts if n]
    return f"\nRuns with no plan, which the means leave out: {'; '.join(listed)}.\n" * bool(listed)
