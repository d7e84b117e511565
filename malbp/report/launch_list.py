"""A day's orders as they are launched, and those that overrun."""

from collections.abc import Sequence
from os import PathLike
from typing import NamedTuple

from malbp.evaluation.evaluator import evaluate
from malbp.evaluation.schedule import Evaluation
from malbp.flow.movement import lags
from malbp.flow.simulation import Simulation
from malbp.flow.steady import steady_lag
from malbp.io.files.csv_text import write_csv
from malbp.io.tables.formats.sheet import listing
from malbp.problem.line import TOLERANCE, Line
from malbp.report import wording

HEADER = ("Place", "Order", "Product", "Options", "Overruns")


class LateOrder(NamedTuple):
    """An order that is not done in time at a station, which counts from 1."""

    id: str
    station: int
    excess: float


def late_orders(
    line: Line, evaluation: Evaluation, drift: float | None, launched: Sequence[str] = ()
) -> list[LateOrder]:
    """Return each overrun of an order, station by station, in launch order: by default the book's.

    With a `drift`, a crew may catch up, and the excess is only what a conveyor leaves to helpers.
    """
    kinds = dict(zip((order.id for order in line.orders), line.expanded.sequence, strict=True))
    launched, cycle, late = launched or list(kinds), line.cycle_time or 0, []
    for number, station in enumerate(evaluation.stations, 1):
        times = [station.times[kinds[order]] / station.copies for order in launched]
        slack = drift or 0.0
        behind = lags(times, cycle, slack, steady_lag(times, cycle, slack))
        for order, time, lag in zip(launched, times, behind, strict=False):
            if (excess := lag + time - cycle - slack) > cycle * TOLERANCE:
                late.append(LateOrder(order, number, excess))
    return late


def late_in(simulation: Simulation) -> list[LateOrder]:
    line, drift = simulation.line, simulation.drift
    return late_orders(line, evaluate(line, simulation.plan), drift, simulation.sequence)


def late_table(
    line: Line, late: Sequence[LateOrder], drift: float | None, most: int
) -> tuple[str, list[str], list[list[str]]]:
    """Return a title, a header, and a row for each station that has overruns, with its worst."""
    by_station: dict[int, list[LateOrder]] = {}
    for order in late:
        by_station.setdefault(order.station, []).append(order)
    rows = []
    for number, orders in by_station.items():
        orders.sort(key=lambda order: -order.excess)
        worst = [f"{order.id} (+{excess_text(line, order)})" for order in orders]
        rows.append([line.station_name(number), f"{len(orders):,}", listing(worst, most)])
    limit = f"a drift of {wording.duration(drift, line)}" if drift else "the cycle time"
    orders_late = f"{len({order.id for order in late}):,} of {len(line.orders):,} orders"
    return f"Past {limit}: {orders_late}", ["Station", "Orders", "The worst"], rows


def simulated_table(simulation: Simulation, most: int) -> tuple[str, list[str], list[list[str]]]:
    """Return `late_table` for a simulation, which has no rows without a book."""
    late = late_in(simulation) if simulation.line.orders else []
    title, header, rows = late_table(simulation.line, late, simulation.drift, most)
    return title + ", even with fixed task times" * bool(simulation.sampling), header, rows


def launch_rows(simulation: Simulation) -> list[tuple[int, str, str, str, str]]:
    """Return a row under `HEADER` for each order of a simulated book."""
    line, overruns = simulation.line, dict[str, list[str]]()
    for late in late_in(simulation):
        where = wording.station(line, late.station, short=True)
        overruns.setdefault(late.id, []).append(f"{where} +{excess_text(line, late)}")
    orders, first = {order.id: order for order in line.orders}, next(iter(line.products))
    return [
        (place, i, order.product or first, ", ".join(order.options), "; ".join(overruns.get(i, ())))
        for place, i in enumerate(simulation.sequence, 1)
        for order in [orders[i]]
    ]


def write_launch_list(simulation: Simulation, path: str | PathLike[str]) -> None:
    """Write the orders as a CSV file, which is itself an order book."""
    write_csv(path, list(HEADER), [list(row) for row in launch_rows(simulation)])


def excess_text(line: Line, late: LateOrder) -> str:
    return wording.excess_text((line.cycle_time or 0) + late.excess, line)
