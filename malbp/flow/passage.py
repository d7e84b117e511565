"""What happens at each station while a stretch of units passes, under each flow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from malbp.flow.movement import lags
from malbp.flow.steady import steady_lag
from malbp.problem.line import TOLERANCE

Floats = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Passage:
    """Times [row, station]. A row is a unit in free flow, and otherwise a pulse or a cycle.

    `entry` and `exit` are the time that each row takes at the line's two ends, and `pacing` is the
    time for which each station sets the pace.
    """

    start: Floats
    work: Floats
    blocked: Floats
    starved: Floats
    overload: Floats
    entry: Floats
    exit: Floats
    pacing: Floats


def pulse_passage(durations: Floats) -> Passage:
    """A station that is done is blocked if a later one holds up the pulse, and else starved."""
    pulses = durations.max(axis=1, keepdims=True)
    slowest = durations >= pulses * (1 - TOLERANCE)
    held_from_ahead = np.logical_or.accumulate(slowest[:, ::-1], axis=1)[:, ::-1]
    waiting = np.where(slowest, 0.0, pulses - durations)
    return Passage(
        start=np.broadcast_to(pulses.cumsum(axis=0) - pulses, durations.shape),
        work=durations,
        blocked=waiting * held_from_ahead,
        starved=waiting * ~held_from_ahead,
        overload=np.zeros_like(durations),
        entry=pulses[:, 0],
        exit=pulses[:, 0],
        pacing=(slowest * (pulses / slowest.sum(axis=1, keepdims=True))).sum(axis=0),
    )


def free_passage(durations: Floats, departures: Sequence[Sequence[float]]) -> Passage:
    """`departures` are those of these units, after those of the units that fill a buffer."""
    known = len(departures) - len(durations)
    rows = np.array(departures[known - 1 :])
    previous, left = rows[:-1], rows[1:]
    start = previous.copy()
    np.maximum(start[:, 1:], left[:, :-1], out=start[:, 1:])
    blocked, starved = left - (start + durations), start - previous
    for waiting in (blocked, starved):
        waiting[waiting <= durations.max() * TOLERANCE] = 0.0
    return Passage(
        start=start,
        work=durations,
        blocked=blocked,
        starved=starved,
        overload=np.zeros_like(durations),
        entry=left[:, 0] - previous[:, 0],
        exit=left[:, -1] - previous[:, -1],
        pacing=_critical_work(durations, blocked > 0, starved > 0, known),
    )


def conveyor_passage(
    durations: Floats, cycle_time: float, drift: float, first_lags: Sequence[float] | None = None
) -> tuple[Passage, list[float]]:
    """Also return each crew's lag after the last unit. With no `first_lags`, the units repeat."""
    if first_lags is None:
        first_lags = [steady_lag(row, cycle_time, drift) for row in durations.T.tolist()]
    by_station = zip(durations.T.tolist(), first_lags, strict=True)
    lag = np.array([lags(times, cycle_time, drift, first) for times, first in by_station]).T
    late = lag[:-1] + durations - cycle_time
    # As in the drift rule, rounding decides nothing.
    overload = np.where(late > drift + cycle_time * TOLERANCE, late - drift, 0.0)
    cycles = np.full(len(durations), float(cycle_time))
    passage = Passage(
        start=(cycles.cumsum() - cycles)[:, None] + lag[:-1],
        work=durations - overload,
        blocked=np.zeros_like(durations),
        starved=np.maximum(-late, 0.0),
        overload=overload,
        entry=cycles,
        exit=cycles,
        pacing=np.zeros(durations.shape[1]),
    )
    return passage, lag[-1].tolist()


def _critical_work(
    durations: Floats, blocked: NDArray[np.bool_], starved: NDArray[np.bool_], known: int
) -> Floats:
    """Return each station's work on the chain of waits that sets the takt.

    Each departure is followed back to the one it waited for, with the stretch taken to repeat,
    until the chain closes.
    """
    units, stations = durations.shape
    back = np.where(blocked, known * stations - 1, np.where(starved, 1, stations)).ravel()
    node = (units - 1) * stations + int(durations.sum(axis=0).argmax())
    steps: dict[int, int] = {}
    while node not in steps:
        steps[node] = len(steps)
        node = (node - back.item(node)) % back.size
    circuit = np.array(list(steps)[steps[node] :])
    work = np.where(blocked.ravel()[circuit], 0.0, durations.ravel()[circuit])
    return np.bincount(circuit % stations, work, minlength=stations).astype(np.float64)
