"""The precedence graph as a plot."""

from graphlib import TopologicalSorter
from statistics import fmean
from typing import TYPE_CHECKING

from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report.notebook.canvas import PLAIN, TINTS, PlotTuning, axes_for, write_id
from malbp.report.notebook.choice import line_of, timed_plan
from malbp.report.terminal.text import inert

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class GraphTuning:
    column, row = 0.7, 0.4  # inches for a task and its arrows
    most_named = 120  # tasks; more would cover each other, so they are drawn as dots
    bend = 0.3  # of an arrow that skips columns, so that it passes the tasks in between


def plot_precedence(
    line: Line | Result, plan: int | Plan | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw the tasks from left to right, each after all its predecessors.

    Tasks are coloured by station, given a result (by default with its first plan) or a `Plan`.
    A team's task has a heavy outline. Returns the axes, which are new unless `ax` is given.
    """
    stations: dict[str, int] = {}
    if plan is not None or (isinstance(line, Result) and line.plans):
        _, _, evaluation = timed_plan(line, 1 if plan is None else plan)
        for number, station in enumerate(evaluation.stations, 1):
            stations |= dict.fromkeys(station.waits, number)
    line = line_of(line)
    places = _places(line, stations)
    right, top = (max(place[axis] for place in places.values()) for axis in (0, 1))
    ax = axes_for(ax, GraphTuning.column * (right + 1), GraphTuning.row * (2 * top + 3))
    tints = {t: TINTS[(stations.get(t, 1) - 1) % len(TINTS)] for t in places}
    draw = _draw_named if len(places) <= GraphTuning.most_named else _draw_dots
    draw(ax, line, places, tints)
    ax.set(xlim=(-0.5, right + 0.5), ylim=(top + 1, -top - 1))
    ax.set_axis_off()
    _add_legend(ax, line, sorted(set(stations.values())))
    return ax


def _places(line: Line, stations: dict[str, int]) -> dict[str, tuple[float, float]]:
    """Put each task in the first column it can take, near its predecessors' rows.

    With a plan, each station has columns of its own.
    """
    depths: dict[str, int] = {}
    columns: dict[tuple[int, int], list[str]] = {}
    for task in TopologicalSorter({task.id: task.after for task in line.tasks}).static_order():
        near = [t for t in line.task(task).after if stations.get(t) == stations.get(task)]
        depths[task] = max((depths[before] + 1 for before in near), default=0)
        columns.setdefault((stations.get(task, 0), depths[task]), []).append(task)
    places: dict[str, tuple[float, float]] = {}
    for column, (_, tasks) in enumerate(sorted(columns.items())):
        tasks.sort(key=lambda task: fmean([places[t][1] for t in line.task(task).after] or [0]))
        places |= {task: (column, row - (len(tasks) - 1) / 2) for row, task in enumerate(tasks)}
    return places


def _draw_named(
    ax: "Axes", line: Line, places: dict[str, tuple[float, float]], tints: dict[str, str]
) -> None:
    boxes = {}
    for task in line.tasks:
        outline = {"ec": "black", "lw": 2} if task.workers > 1 else {"ec": "0.45", "lw": 0.5}
        box = {"boxstyle": "round", "fc": tints[task.id], **outline}
        boxes[task.id] = write_id(ax, *places[task.id], task.id, bbox=box).get_bbox_patch()
    for task in line.tasks:
        for before in task.after:
            (left, one), (right, other) = places[before], places[task.id]
            bend = GraphTuning.bend / (right - left) ** 0.5 * (right - left > 1)
            arrow = {"arrowstyle": "-|>", "color": "0.45", "lw": 0.6, "shrinkB": 0}
            arrow |= {"patchA": boxes[before], "patchB": boxes[task.id]}
            arrow["connectionstyle"] = f"arc3,rad={-bend if one + other < 0 else bend}"  # outwards
            ax.annotate(
                "",
                places[task.id],
                places[before],
                arrowprops=arrow,
                size=PlotTuning.font,
                zorder=1,
            )


def _draw_dots(
    ax: "Axes", line: Line, places: dict[str, tuple[float, float]], tints: dict[str, str]
) -> None:
    from matplotlib.collections import LineCollection

    arcs = [(places[before], places[task.id]) for task in line.tasks for before in task.after]
    ax.add_collection(LineCollection(arcs, color="0.7", linewidth=0.4, zorder=1))
    x, y = zip(*places.values(), strict=True)
    outlines = [1.5 if line.task(task).workers > 1 else 0.3 for task in places]
    ax.scatter(x, y, c=list(tints.values()), edgecolors="black", linewidths=outlines, zorder=2)


def _add_legend(ax: "Axes", line: Line, stations: list[int]) -> None:
    from matplotlib.patches import Patch

    keys = []
    for number, tint in enumerate(TINTS):
        alike = [station for station in stations if (station - 1) % len(TINTS) == number]
        if own := [inert(line.station_name(station)) for station in alike]:
            keys.append(
                Patch(color=tint, label=f"Station {', '.join([*own[:2], '…'][: len(own)])}")
            )
    if any(task.workers > 1 for task in line.tasks):
        keys.append(Patch(fc="white", ec="black", lw=2, label="A team's task"))
    if keys:
        legend = ax.legend(
            handles=keys,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=4,
            frameon=False,
            fontsize=PlotTuning.font,
        )
        for text in legend.get_texts():
            text.set(**PLAIN)
