"""A plan's workers as bars: the yamazumi and the Gantt chart."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from malbp.evaluation.schedule import Evaluation
from malbp.problem.changes import posts_of
from malbp.problem.line import Line
from malbp.problem.plan import Plan
from malbp.problem.result import Result
from malbp.report import stations, wording
from malbp.report.notebook.canvas import PLAIN, TINTS, PlotTuning, axes_for, with_unit, write_id
from malbp.report.notebook.choice import check_product, timed_plan
from malbp.report.terminal.text import inert

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class BarTuning:
    column, row = 0.5, 0.32  # inches for a worker: room for an id across, or for a line of text
    thickness = 0.8  # of that room
    character = 0.65  # of the font's size: how wide a character is taken to be
    margin, headroom = 0.05, 0.14  # shares of an axis: past the cycle time, and for the legend
    hatch = "///"


class _Worker(NamedTuple):
    station: int
    label: str
    tasks: tuple[str, ...]


class _Bar(NamedTuple):
    row: int
    task: str
    start: float
    end: float
    label: str = ""  # in place of the id


def plot_yamazumi(
    result: Result | Line,
    plan: int | Plan = 1,
    *,
    product: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Stack each worker's tasks against the cycle time. Waiting is left out.

    `plan` is a number in the result, or any `Plan` for a result's line or a `Line`. Times are
    averaged over the mix, unless a `product` is named. A team's task is hatched, and stands in
    the stack of each of its workers. At a station with copies, each has its share of the times.
    Returns the axes, which are new unless `ax` is given.
    """
    line, plan, evaluation = timed_plan(result, plan)
    times = line.loads
    if product is not None:
        check_product(line, product)
        times = {task.id: task.times.get(product, 0) for task in line.expanded.tasks}
    workers, bars = _workers(line, plan, evaluation, "\n"), []
    for row, worker in enumerate(workers):
        top = 0.0
        for task in worker.tasks:
            share = times[task] / line.copies_at(worker.station)
            bars.append(_Bar(row, task, top, top := top + share))
    letters = max((len(part) for own in workers for part in own.label.split("\n")), default=0)
    named = plan.names_people or line.station_names
    room = letters * BarTuning.character * PlotTuning.font / 72 if named else 0
    ax = axes_for(ax, width=max(BarTuning.column, room) * len(workers) + 2)
    what = "Load" if product is None else f"Work on product {product}"
    ax.set_ylabel(with_unit(what, line), **PLAIN)
    ax.set_xlabel("Station.worker")
    return _draw(ax, line, workers, bars, upright=True)


def plot_gantt(
    result: Result | Line,
    plan: int | Plan = 1,
    *,
    product: str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw when each worker does each task on one product, by default the one most in demand.

    Times count from the unit's arrival at the station, and a gap is waiting. Unattended tasks
    and each thing that is taken in turn have rows of their own. The other arguments are those
    of `plot_yamazumi`.
    """
    line, plan, evaluation = timed_plan(result, plan)
    shares = line.expanded.shares
    product = max(shares, key=shares.__getitem__) if product is None else product
    check_product(line, product)
    workers = [*_workers(line, plan, evaluation, " "), *_other_rows(line, evaluation)]
    workers.sort(key=lambda worker: worker.station)
    start, end = evaluation.start, evaluation.end
    bars = [
        _Bar(row, parts[0], start[parts[0]][product], end[parts[-1]][product], name)
        for row, worker in enumerate(workers)
        for name, parts in stations.joined_parts(
            line, worker.tasks, lambda a, b: end[a] == start[b]
        )
    ]
    ax = axes_for(ax, width=9, height=BarTuning.row * len(workers) + 1)
    what = f"Time in the station{f' for product {product}' * (len(shares) > 1)}"
    ax.set_xlabel(with_unit(what, line), **PLAIN)
    ax.set_ylabel("Station.worker")
    return _draw(ax, line, workers, bars, upright=False)


def _workers(line: Line, plan: Plan, evaluation: Evaluation, between: str) -> list[_Worker]:
    workers = []
    for post in posts_of(plan):
        own = evaluation.stations[post.station - 1].workers[post.worker - 1]
        station, person = wording.with_copies(line, post.station), post.person(plan)
        who = [station, person] if person else [f"{station}.{post.worker}"]
        label = between.join(map(inert, [*who, *wording.trait_labels(own)]))
        workers.append(_Worker(post.station, label, own.tasks))
    return workers


def _other_rows(line: Line, evaluation: Evaluation) -> Iterator[_Worker]:
    """Yield a row for each stretch of unattended work, which may overlap, and for each thing."""
    for number, station in enumerate(evaluation.stations, 1):
        rows = [("unattended", own.tasks) for own in stations.stretches(line, evaluation, station)]
        rows += [(thing, tuple(ids)) for thing, ids in stations.queues(line, station).items()]
        for name, tasks in rows:
            yield _Worker(number, inert(f"{wording.with_copies(line, number)} {name}"), tasks)


def _draw(
    ax: "Axes", line: Line, workers: Sequence[_Worker], bars: Sequence[_Bar], upright: bool
) -> "Axes":
    """Draw the bars, coloured by station, with time going up or to the right."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    def point(row: float, time: float) -> tuple[float, float]:
        return (row, time) if upright else (time, row)

    def corners(bar: _Bar) -> list[tuple[float, float]]:
        low, high = bar.row - BarTuning.thickness / 2, bar.row + BarTuning.thickness / 2
        return [
            point(low, bar.start),
            point(low, bar.end),
            point(high, bar.end),
            point(high, bar.start),
        ]

    cycle_time, bars = line.cycle_time or 0, [bar for bar in bars if bar.end > bar.start]
    mark = ax.axhline if upright else ax.axvline
    name = inert(f"Cycle time {wording.cycle_time(line)}")
    keys: list[Any] = [mark(cycle_time, color="#b3261e", ls="--", lw=1, label=name)]
    for hatch in ("", BarTuning.hatch):
        own = [bar for bar in bars if (line.task(bar.task).workers > 1) == bool(hatch)]
        tints = [TINTS[(workers[bar.row].station - 1) % len(TINTS)] for bar in own]
        style: dict[str, Any] = {"edgecolor": "0.45", "linewidth": 0.5, "hatch": hatch}
        ax.add_collection(PolyCollection([corners(bar) for bar in own], facecolor=tints, **style))
        if own and hatch:
            keys.append(Patch(facecolor="white", label="A team's task", **style))
    longest = max([cycle_time, *(bar.end for bar in bars)])
    longest *= 1 + (BarTuning.headroom if upright else BarTuning.margin)
    if upright:
        ax.set(xlim=(-0.5, len(workers) - 0.5), ylim=(0, longest))
    else:
        ax.set(
            xlim=(0, longest), ylim=(len(workers) - 0.5, -0.5 - BarTuning.headroom * len(workers))
        )
    legend = ax.legend(handles=keys, loc="upper left", ncols=2, frameon=False)
    for text in legend.get_texts():
        text.set(size=PlotTuning.font, **PLAIN)

    def fits(text: str, rows: float, time: float) -> bool:
        """Whether the text has room in a box that is so many rows by so much time."""
        origin, corner = ax.transData.transform([point(0, 0), point(rows, time)])
        width, height = abs(corner - origin) * 72 / ax.figure.dpi / PlotTuning.font
        return bool(height >= 1 and width >= BarTuning.character * len(text))

    widest = max((text for worker in workers for text in worker.label.split("\n")), key=len)
    step = next((n for n in range(1, len(workers)) if fits(widest, n, longest)), len(workers))
    ticks, labels = range(0, len(workers), step), [worker.label for worker in workers[::step]]
    (ax.xaxis if upright else ax.yaxis).set_ticks(ticks, labels, size=PlotTuning.font, **PLAIN)
    for bar in bars:
        label = bar.label or bar.task
        if fits(label[: PlotTuning.longest_id + 1], BarTuning.thickness, bar.end - bar.start):
            box = {"fc": "white", "lw": 0, "pad": 0.8} if line.task(bar.task).workers > 1 else None
            write_id(ax, *point(bar.row, (bar.start + bar.end) / 2), label, bbox=box)
    return ax
