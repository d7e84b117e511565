"""How units move through the stations, for many cases at once.

`durations[unit, station, case]` is what each unit takes at each station. The cases are plans,
launch orders or random runs: whatever the caller compares.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from malbp.evaluation.schedule import Evaluation
from malbp.problem.line import Line

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


def station_times(line: Line, evaluations: Sequence[Evaluation]) -> Floats:
    """Return times [product, station, plan] of plans that have equally many stations."""
    times = [t for plan in evaluations for station in plan.stations for t in station.times.values()]
    by_plan = np.array(times, dtype=np.float64).reshape(len(evaluations), -1, len(line.products))
    return np.ascontiguousarray(by_plan.T)


def product_numbers(line: Line, sequence: Sequence[str]) -> Ints:
    """Return a sequence as positions in `line.products`."""
    numbers = {product: number for number, product in enumerate(line.products)}
    return np.array([numbers[product] for product in sequence], dtype=np.int64)


def by_pulse(durations: Floats) -> Floats:
    """Return durations [pulse, station, case]: unit n is at station j during pulse n + j.

    The units repeat, so the line is full from the first pulse on.
    """
    units, stations = durations.shape[:2]
    station = np.arange(stations)
    return durations[(np.arange(units)[:, None] - station) % units, station]


def departures(durations: NDArray, before: NDArray) -> NDArray:
    """Return when each unit leaves each station in free flow, after the rows of `before`.

    `before` holds the departures of the latest units, one more than there are buffer places. With
    B of those, L(n, j) = max(max(L(n, j-1), L(n-1, j)) + T(n, j), L(n-B-1, j+1)). Counted from the
    unit's own work up to station j, that is a running maximum along the line.
    """
    known = len(before)
    left = np.empty((known + len(durations), *before.shape[1:]), dtype=durations.dtype)
    left[:known] = before
    for unit, duration in enumerate(durations):
        row, work = left[known + unit], duration.cumsum(axis=0)
        np.add(left[known + unit - 1], duration, out=row)
        np.maximum(row[:-1], left[unit, 1:], out=row[:-1])
        row -= work
        np.maximum.accumulate(row, axis=0, out=row)
        row += work
    return left


def lags(durations: Floats, cycle_time: float, drift: float, first: Floats) -> Floats:
    """Return how late each crew starts each unit on a conveyor, and then the next unit.

    `first[station, case]` is the lag before the first unit. Work past the drift is left to helpers.
    """
    lag = np.empty((len(durations) + 1, *first.shape))
    lag[0] = first
    for unit, duration in enumerate(durations):
        row = np.add(lag[unit], duration, out=lag[unit + 1])
        row -= cycle_time
        np.minimum(np.maximum(row, 0.0, out=row), drift, out=row)
    return lag
