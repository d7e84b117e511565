"""What a summary must say about a plan in which some product overruns the cycle time."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter, itemgetter, truediv
from typing import NamedTuple

from malbp.evaluation.schedule import Evaluation
from malbp.flow.movement import Times, lags, station_times
from malbp.flow.steady import free_takt, pulse_takt
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.sequence import is_level, level_sequence

_DRIFT_DIGITS = 3  # few enough to type
BUFFERS_TRIED = (0, 1, 2, 4, 8)  # on a line with copies, for which no formula is known


class Overrun(NamedTuple):
    """A product whose time at a station, counted from 1, is above the cycle time.

    `time` is divided by the station's copies.
    """

    product: str
    station: int
    time: float


@dataclass(frozen=True)
class RateSummary:
    """The rate of a plan with fixed task times.

    Attributes
    ----------
    overruns
        The longest first. A product with no demand counts only if the sequence launches it.
    pulse_takt, free_takt
        The time between units on a pulse line, and in free flow with no buffers.
    sequence, level
        The launch order assumed: the line's, or else the level one; and whether it is level.
    drift
        The least drift under which the plan passes the drift rule, rounded up to three digits, or
        the line's own if that lies between. `None` if no drift will do, because some station's
        mean time over the sequence or the mix is above the cycle time, or there are copies.
    buffers
        So many buffer places between neighbours are sure to hold the cycle time in free flow;
        fewer may. `None` when `drift` is; or with copies, if none of `BUFFERS_TRIED` does.
    """

    overruns: tuple[Overrun, ...]
    pulse_takt: float
    free_takt: float
    sequence: tuple[str, ...]
    level: bool
    drift: float | None
    buffers: int | None


def rate_summary(line: Line, evaluation: Evaluation) -> RateSummary | None:
    """Return the rate of a plan, or `None` if no product overruns at any station."""
    cycle_time = line.cycle_time
    assert cycle_time is not None
    most = cycle_time * (1 + TOLERANCE)
    sequence = tuple(line.sequence) or level_sequence(line.products)
    made = [p for p, demand in line.products.items() if demand or p in sequence]
    times = station_times(evaluation, made)
    copies = [station.copies for station in evaluation.stations]
    overruns = [
        Overrun(product, number, time)
        for product in made
        for number, time in enumerate(map(truediv, times[product], copies), 1)
        if time > most
    ]
    if not overruns:
        return None
    drift = buffers = None
    if max(copies) > 1:
        holding = (b for b in BUFFERS_TRIED if free_takt(times, sequence, b, copies) <= most)
        buffers = next(holding, None)
    elif all(station.average_time <= most for station in evaluation.stations):
        lag = _worst_lag(times, sequence, cycle_time, overruns)
        if lag is not None:
            lag = max(lag - cycle_time * TOLERANCE / 2, 0.0)
            drift, buffers = _typed_drift(line, lag), math.ceil(2 * lag / cycle_time)
    return RateSummary(
        overruns=tuple(sorted(overruns, key=attrgetter("time"), reverse=True)),
        pulse_takt=pulse_takt(times, sequence, copies),
        free_takt=free_takt(times, sequence, 0, copies),
        sequence=sequence,
        level=is_level(sequence, line.products),
        drift=drift,
        buffers=buffers,
    )


def _worst_lag(
    times: Times, sequence: Sequence[str], cycle_time: float, overruns: Sequence[Overrun]
) -> float | None:
    """Return how late the crews with overruns get, or `None` if one falls behind for ever."""
    rows = list(zip(*map(times.__getitem__, sequence), strict=True))
    launches, units = Counter(sequence), len(sequence)
    # A crew is never later than all its overruns in a round together, so most need no closer look.
    latest: dict[int, float] = {}
    for product, number, time in overruns:
        latest[number] = latest.get(number, 0.0) + launches[product] * (time - cycle_time)
    worst, most = 0.0, cycle_time * (1 + TOLERANCE) * units
    for number, lag in sorted(latest.items(), key=itemgetter(1), reverse=True):
        if sum(row := rows[number - 1]) > most:
            return None
        if lag + 2 * cycle_time * TOLERANCE * units > worst:
            late = lags(row, cycle_time, math.inf, 0.0)
            if late[-1]:
                late = lags(row, cycle_time, math.inf, late[-1])
            worst = max(worst, max(late))
    return worst


def _typed_drift(line: Line, lag: float) -> float:
    if lag == 0:
        return 0.0
    digits = _DRIFT_DIGITS - 1 - math.floor(math.log10(lag))
    drift = round(math.ceil(lag * 10.0**digits) / 10.0**digits, digits)
    return line.drift if line.drift is not None and lag <= line.drift < drift else drift
