"""Front and convergence plots, two files for each line."""

import math
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from itertools import cycle
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from malbp.io.files.atomic import atomic_path
from malbp.kernels.arrays import Floats
from malbp.parallel.held_files import discard
from malbp.problem.plan import Point
from malbp.report.notebook.canvas import COLOURS
from malbp.report.terminal.text import inert, inert_lines
from malbp.study.campaign.reference import Reference
from malbp.study.campaign.scores import Record, Scoreboard
from malbp.study.campaign.store import make_folder, slug, warning_if_held
from malbp.study.indicators import hypervolume_ratio, igd

MARKERS = "x+1234*"
DASHES = ("-", "--", "-.", ":")
MOST_PANELS = 9
NO_PLAN = 1e300  # stands in for an infinite IGD, which quantiles cannot interpolate
SHORTEST = 1e-3  # seconds; a logarithmic axis has no 0

Runs = Mapping[str, Sequence[Record]]  # by method
Styles = Mapping[str, tuple[str, str, str]]


def write_plots(folder: Path, board: Scoreboard, *, normalise: bool = True) -> None:
    """Write NN-LINE-front.png and NN-LINE-convergence.png for each line that has a plan."""
    make_folder(folder)
    for stale in ("front", "convergence"):
        for path in folder.glob(f"[0-9][0-9]*-*-{stale}.png"):
            discard(path)
    methods = dict.fromkeys(record.method for record in board.records)
    styles = dict(zip(methods, zip(cycle(COLOURS), cycle(MARKERS), cycle(DASHES)), strict=False))
    # Names are plain text, not TeX, and may be in a script that the font lacks.
    with rc_context({"text.parse_math": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for number, (line, reference) in enumerate(board.references.items(), 1):
            runs: dict[str, list[Record]] = {}
            for record in board.records:
                if record.line == line and not record.failed:
                    runs.setdefault(record.method, []).append(record)
            if not (reference.points and runs):
                continue
            figures = {
                "front": front_figure(line, runs, reference, styles),
                "convergence": convergence_figure(line, runs, reference, styles, normalise),
            }
            for kind, figure in figures.items():
                name = f"{number:02}-{slug(line)}-{kind}.png"
                with warning_if_held(), atomic_path(folder / name) as path:
                    figure.savefig(path, dpi=110)


def front_figure(line: str, runs: Runs, reference: Reference, styles: Styles) -> Figure:
    """Draw each method's median run, with one panel for each number of workers."""
    fronts = {method: _median_run(own, reference).points for method, own in runs.items()}
    counts = sorted({p[0] for points in (reference.points, *fronts.values()) for p in points})
    firsts = {points[0][0] for points in fronts.values() if points}  # so that each method shows
    shown = sorted(sorted(counts, key=lambda count: count not in firsts)[:MOST_PANELS])
    across = 2 if len(shown) == 4 else min(len(shown), 3)
    down = math.ceil(len(shown) / across)
    figure = Figure(figsize=(max(3.6 * across, 7), 1.2 + 2.8 * down), layout="constrained")
    for place, workers in enumerate(shown, 1):
        axes = figure.add_subplot(down, across, place, title=f"{workers} workers")
        axes.set(xlabel="load_std", ylabel="cycle_deviation")
        _scatter(axes, reference.points, workers, marker="o", ms=9, color="0.55", mfc="none")
        for method, points in fronts.items():
            colour, marker, _ = styles[method]
            _scatter(axes, points, workers, marker=marker, ms=8, mew=1.4, color=colour)
        axes.grid(alpha=0.25)
    left_out = f" ({len(shown)} of {len(counts)} worker counts)" if shown != counts else ""
    title = f"{line:.60}\neach method's median run by IGD{left_out}"
    _label(figure, title, figure.axes[0].lines, [_name(reference), *fronts])
    return figure


def convergence_figure(
    line: str, runs: Runs, reference: Reference, styles: Styles, normalise: bool
) -> Figure:
    """Draw the median and the quartiles over seeds of two indicators against time."""
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    measures: dict[str, Callable[..., float]] = {
        "hypervolume ratio (more is better)": hypervolume_ratio,
        f"{'' if normalise else 'raw '}IGD (less is better)": partial(igd, normalise=normalise),
    }
    for place, (label, measure) in enumerate(measures.items(), 1):
        axes = figure.add_subplot(1, 2, place, xlabel="seconds", ylabel=label, xscale="log")
        for method, own in runs.items():
            colour, _, dashes = styles[method]
            times, values = _curves(own, partial(measure, reference=reference.points))
            ranked = np.quantile(np.minimum(values, NO_PLAN), (0.25, 0.5, 0.75), axis=0)
            low, median, high = np.where(ranked < NO_PLAN / 10, ranked, np.nan)
            axes.fill_between(times, low, high, step="post", color=colour, alpha=0.15, lw=0)
            axes.step(times, median, "o", ls=dashes, where="post", color=colour, markevery=[-1])
        left, right = axes.get_xlim()
        axes.set_xlim(min(left, right / 10), right)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if right < 500 * left else (1,)))
        axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.25)
    title = f"{line:.60}\nmedian and quartiles over seeds, against the {_name(reference)}"
    _label(figure, title, figure.axes[0].lines, list(runs))
    return figure


def _curves(runs: Sequence[Record], measure: Callable[..., float]) -> tuple[Floats, Floats]:
    """Return common times, and each run's value at each.

    They start once every run has been seen: an earlier gap means "not looked at", not "no plan".
    """
    start = max([SHORTEST, *(run.trace[0].seconds for run in runs if run.points)])
    times = np.geomspace(start, max(start, *(run.trace[-1].seconds for run in runs)), 80)
    measured, values = cache(measure), []
    for run in runs:
        seen = np.searchsorted([glimpse.seconds for glimpse in run.trace], times * 1.000001)
        values.append([measured(run.trace[n - 1].points if n else ()) for n in seen])
    return times, np.array(values)


def _median_run(runs: Sequence[Record], reference: Reference) -> Record:
    return sorted(runs, key=lambda run: igd(run.points, reference.points))[(len(runs) - 1) // 2]


def _scatter(axes: Axes, points: Sequence[Point], workers: float, **style: Any) -> None:
    own = [point for point in points if point[0] == workers]
    axes.plot([point[1] for point in own], [point[2] for point in own], ls="none", **style)


def _label(figure: Figure, title: str, handles: Sequence[Any], names: Sequence[str]) -> None:
    figure.suptitle(inert_lines(title))
    labels = [f" {inert(name)[:40]}" for name in names]  # a leading underscore would hide one
    figure.legend(list(handles), labels, loc="outside lower center", ncols=4, frameon=False)


def _name(reference: Reference) -> str:
    return f"true front, by {reference.method}" if reference.exact else "union of all runs"
