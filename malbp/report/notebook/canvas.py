"""What the plots share: their axes, their colours, and text that stays text."""

from typing import TYPE_CHECKING, Any

from malbp.extras import require
from malbp.problem.line import Line
from malbp.report.terminal.text import inert

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colours, which stay apart for colour-blind readers, and their tints under text.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
TINTS = ("#a6cee4", "#f0c7a6", "#a6ddce", "#edd0e0", "#f6dda6", "#d5d5d5")
PLAIN: dict[str, Any] = {"parse_math": False}  # a $ in a name starts no formula


class PlotTuning:
    """Sizes of a figure that a plot makes for itself, in inches, and of its text."""

    usual = 6.4, 4.0  # fits a notebook's column, and a paper's
    largest = 16.0  # a larger figure is scaled down until it cannot be read
    font = 8  # points: task ids fit into short bars
    longest_id = 12  # characters shown of a task's id


def axes_for(ax: "Axes | None", width: float = 0, height: float = 0) -> "Axes":
    """Return the given axes, or those of a new figure that has about this much room."""
    if ax is not None:
        return ax
    require("notebook", "a plot", "matplotlib")
    from matplotlib import pyplot

    wanted = zip((width, height), PlotTuning.usual, strict=True)
    size = tuple(min(max(side, usual), PlotTuning.largest) for side, usual in wanted)
    return pyplot.figure(figsize=size, layout="constrained").add_subplot()


def write_id(ax: "Axes", x: float, y: float, task: str, **style: Any) -> Any:
    """Write a task's id, centred on a point."""
    text = inert(
        task if len(task) <= PlotTuning.longest_id else f"{task[: PlotTuning.longest_id]}…"
    )
    return ax.text(x, y, text, ha="center", va="center", size=PlotTuning.font, **PLAIN, **style)


def with_unit(label: str, line: Line) -> str:
    return inert(f"{label} ({line.unit})" if line.unit else label)
