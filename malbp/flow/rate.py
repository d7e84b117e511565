"""What a summary must say about a plan in which some product overruns the cycle time."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from malbp.evaluation.schedule import Evaluation
from malbp.flow.movement import Floats, product_numbers, station_times
from malbp.flow.steady import free_takt, pulse_takt, worst_lag
from malbp.problem.line import TOLERANCE, Line
from malbp.problem.sequence import is_level, level_sequence

_BATCH_NUMBERS = 1_000_000  # durations held at once, which keeps the arrays near the cache
_DRIFT_DIGITS = 3  # few enough to type after --drift


class Overrun(NamedTuple):
    """A product whose time at a station, counted from 1, is above the cycle time."""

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
        mean time over the sequence or the mix is above the cycle time.
    buffers
        So many buffer places between neighbours are sure to hold the cycle time in free flow;
        fewer may. `None` when `drift` is.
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
    return rate_summaries(line, [evaluation])[0]


def rate_summaries(line: Line, evaluations: Sequence[Evaluation]) -> list[RateSummary | None]:
    """Return `rate_summary` of each plan, in far less time than one by one."""
    sequence = tuple(line.sequence) or level_sequence(line.products)
    summaries: dict[int, RateSummary] = {}
    for stations in {len(evaluation.stations) for evaluation in evaluations} - {0}:
        alike = [n for n, plan in enumerate(evaluations) if len(plan.stations) == stations]
        size = max(_BATCH_NUMBERS // (stations * len(sequence)), 1)
        for first in range(0, len(alike), size):
            batch = alike[first : first + size]
            times = station_times(line, [evaluations[n] for n in batch])
            summaries.update((batch[n], rate) for n, rate in _summaries(line, sequence, times))
    return [summaries.get(number) for number in range(len(evaluations))]


def _summaries(
    line: Line, sequence: tuple[str, ...], times: Floats
) -> Iterator[tuple[int, RateSummary]]:
    """Yield the position and the summary of each plan that has an overrun."""
    cycle_time = line.cycle_time
    assert cycle_time is not None
    most = cycle_time * (1 + TOLERANCE)
    numbers, shares = product_numbers(line, sequence), np.array(list(line.shares.values()))
    launched = np.bincount(numbers, minlength=len(shares)) / len(numbers)
    over = (times > most) & (shares + launched > 0)[:, None, None]
    plans = np.flatnonzero(over.any(axis=(0, 1)))
    if not len(plans):
        return
    times, over = times.take(plans, axis=2), over.take(plans, axis=2)
    durations = times[numbers]
    pulse, free = pulse_takt(durations).tolist(), free_takt(durations).tolist()
    keeps_up = np.einsum("mp,psc->msc", [shares, launched], times).max(axis=(0, 1)) <= most
    level = is_level(sequence, line.products)
    for n, lag in enumerate(worst_lag(durations, cycle_time).tolist()):
        drift = buffers = None
        if keeps_up[n]:
            lag = max(lag - cycle_time * TOLERANCE / 2, 0.0)
            drift, buffers = _typed_drift(line, lag), math.ceil(2 * lag / cycle_time)
        overruns = _overruns(line, times[:, :, n], over[:, :, n])
        yield plans[n], RateSummary(overruns, pulse[n], free[n], sequence, level, drift, buffers)


def _overruns(line: Line, times: Floats, over: np.ndarray) -> tuple[Overrun, ...]:
    order = np.argsort(-times[over], kind="stable")
    products, stations = np.nonzero(over)
    names = map(list(line.products).__getitem__, products[order].tolist())
    return tuple(map(Overrun, names, (stations[order] + 1).tolist(), times[over][order].tolist()))


def _typed_drift(line: Line, lag: float) -> float:
    if lag == 0:
        return 0.0
    digits = _DRIFT_DIGITS - 1 - math.floor(math.log10(lag))
    drift = round(math.ceil(lag * 10.0**digits) / 10.0**digits, digits)
    return line.drift if line.drift is not None and lag <= line.drift < drift else drift
