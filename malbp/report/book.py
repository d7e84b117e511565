"""What a report says of an order book: what a plan holds for, and what it does not."""

import math
from collections.abc import Iterator

from malbp.evaluation.combinations import heaviest_combinations
from malbp.evaluation.schedule import Evaluation, StationSchedule, WorkerSchedule
from malbp.problem.line import Line
from malbp.problem.messages import count
from malbp.problem.plan import Plan
from malbp.problem.task import Task
from malbp.report import wording
from malbp.report.figures import is_timed_whole, overruns

EXTREMES = ("Lightest order", "Heaviest order")
HEAVIEST = ("Heaviest order", "Takes", "Heaviest options", "Would take", "Ordered?")


def shown_products(line: Line, station: StationSchedule) -> dict[str, str]:
    """Return by heading the products that a report times: of a book, the station's extremes."""
    if not line.orders:
        return {product: product for product in line.products}
    extremes = (pick(station.times, key=station.times.__getitem__) for pick in (min, max))
    return dict(zip(EXTREMES, extremes, strict=True))


def load_range(line: Line, worker: WorkerSchedule) -> tuple[float, float]:
    """Return the least and the most work that an order of the book gives a worker."""
    times = map(line._times_by_id.__getitem__, worker.tasks)
    loads = list(map(math.fsum, zip(*times, strict=True)))
    return min(loads, default=0.0), max(loads, default=0.0)


def scope_sentence(line: Line, plan: Plan, evaluation: Evaluation) -> str:
    """Return that a plan is judged on its own book, and the worst that another could bring."""
    if not line.orders or not is_timed_whole(evaluation):
        return ""
    said = f"This is for the book of {count(len(line.orders), 'order')}"
    numbered = enumerate(heaviest_combinations(line, plan), 1)
    number, worst = max(numbered, key=lambda pair: pair[1].at_most / line.copies_at(pair[0]))
    if not overruns(line, time := worst.at_most / line.copies_at(number)):
        return f"{said}, and no combination of options would overrun."
    if worst.order and worst.exact:
        return f"{said}; check any other."
    takes = "would take" if worst.exact else "may take up to"
    where = f"{wording.roughly(time, line)} at {wording.station(line, number)}"
    return f"{said}; options that no order combines {takes} {where}."


def heaviest_rows(line: Line, plan: Plan, evaluation: Evaluation) -> Iterator[tuple[str, ...]]:
    """Yield each station's cells under `HEAVIEST`. Times are divided by its copies."""
    for station, worst in zip(evaluation.stations, heaviest_combinations(line, plan), strict=True):
        times = station.times_per_cycle
        order = max(times, key=times.__getitem__)
        takes = (wording.time_text(t / station.copies, line) for t in (worst.time, worst.at_most))
        yield (
            order,
            wording.time_text(times[order], line),
            f"{worst.product}: " * (len(line.products) > 1)
            + (wording.listed(worst.options) or "none"),
            " to ".join(dict.fromkeys(takes)),
            "no" if worst.order is None else "yes" if worst.exact else "unknown",
        )


def when(line: Line, task: Task) -> str:
    """Return "hammer (35% of orders)", or nothing for a task that always applies."""
    if not (task.when and line.orders):
        return task.when
    return f"{task.when} ({100 * line.book.take_rate(task.when):.3g}% of orders)"


def own_times(line: Line, task: Task) -> str:
    """Return what a task takes where it applies: "9 min", or "L20 9 min, L30 11 min"."""
    times = {
        product: wording.duration(task.times.get(product, 0), line) for product in line.products
    }
    if len(set(times.values())) == 1:
        return next(iter(times.values()))
    return wording.listed([f"{product} {time}" for product, time in times.items()])
