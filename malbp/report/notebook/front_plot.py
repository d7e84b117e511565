"""The front as a plot."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from malbp.problem.errors import InputError
from malbp.problem.plan import ScoredPlan
from malbp.problem.result import Result
from malbp.report.notebook.canvas import COLOURS, PLAIN, axes_for, with_unit
from malbp.report.wording import count

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_front(
    front: Result | Iterable[ScoredPlan | Sequence[float]],
    *,
    ax: "Axes | None" = None,
    label: str = "",
    marker: str = "o",
) -> "Axes":
    """Plot cycle_deviation against load_std, with a series for each number of workers.

    `front` is a result, its plans, or points (workers, load_std, cycle_deviation). To compare
    fronts, plot each onto the same axes with its own `label` and `marker`: a number of workers
    keeps its colour. Returns the axes, which are new unless `ax` is given.
    """
    series: dict[int, list[tuple[float, float]]] = {}
    try:
        for item in front.plans if isinstance(front, Result) else front:
            workers, load_std, deviation = item.objectives if isinstance(item, ScoredPlan) else item
            series.setdefault(int(workers), []).append((float(load_std), float(deviation)))
    except (TypeError, ValueError):
        raise InputError("give a Result, or points (workers, load_std, cycle_deviation)") from None
    ax = axes_for(ax)
    for crew, points in sorted(series.items()):
        name = ", ".join(filter(None, (label, count(crew, "worker"))))
        colour = COLOURS[crew % len(COLOURS)]
        # Hollow and unjoined: another front shows through, and no plan lies between two points.
        x, y = zip(*points, strict=True)
        ax.plot(x, y, marker=marker, ls="none", ms=8, color=colour, mfc="none", label=name)
    for name, write in (("load_std", ax.set_xlabel), ("cycle_deviation", ax.set_ylabel)):
        write(with_unit(name, front.line) if isinstance(front, Result) else name, **PLAIN)
    if series:
        ax.legend(fontsize="small")
    return ax
