"""What happens at each station while a stretch of units passes, under each flow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from malbp.flow.movement import lags, pulse_ends
from malbp.flow.steady import steady_lag
from malbp.problem.line import TOLERANCE

Floats = NDArray[np.float64]


@dataclass(frozen=True, kw_only=True)
class Passage:
    """Times [row, station]. A row is a unit in free flow, and otherwise a pulse or a cycle.

    A pulse has the unit that is due to leave each station at its end.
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


def pulse_passage(
    durations: Floats, before: Sequence[float], copies: Sequence[int]
) -> tuple[Passage, list[float]]:
    """Also return the ends of the last pulses, as those `before` the next stretch.

    A station that is done is blocked if a later one holds up the pulse, and else starved.
    """
    known, stays = len(before), np.array(copies)
    if known == 1:
        ends = np.concatenate([before, before[0] + durations.max(axis=1).cumsum()])
    else:
        ends = np.array(pulse_ends(durations.tolist(), before, copies))
    start = ends[np.arange(known, len(ends))[:, None] - stays]
    waiting = ends[known:, None] - start - durations
    slowest = waiting <= durations.max() * TOLERANCE
    waiting[slowest] = 0.0
    held_from_ahead = np.logical_or.accumulate(slowest[:, ::-1], axis=1)[:, ::-1]
    holding = slowest.sum(axis=1)
    first = slowest.argmax(axis=1)
    rows = _circuit(np.where(holding, stays[first], 1), len(durations) - 1)
    shares = durations[rows, first[rows]] / np.maximum(holding[rows], 1)
    pulses = np.diff(ends[known - 1 :])
    passage = Passage(
        start=start,
        work=durations,
        blocked=waiting * held_from_ahead,
        starved=waiting * ~held_from_ahead,
        overload=np.zeros_like(durations),
        entry=pulses,
        exit=pulses,
        pacing=shares @ slowest[rows],
    )
    return passage, (ends[-known:] - ends[-1]).tolist()


def free_passage(
    durations: Floats, departures: Sequence[Sequence[float]], copies: Sequence[int]
) -> Passage:
    """`departures` are those of these units, after those of the units that were `before` them."""
    (units, stations), rows, stays = durations.shape, np.array(departures), np.array(copies)
    known = len(rows) - units
    previous, left = rows[known - 1 : -1], rows[known:]
    free = np.stack([rows[known - k : len(rows) - k, j] for j, k in enumerate(copies)], axis=1)
    start = free.copy()
    np.maximum(start[:, 1:], left[:, :-1], out=start[:, 1:])
    blocked, starved = left - (start + durations), start - free
    for waiting in (blocked, starved):
        waiting[waiting <= durations.max() * TOLERANCE] = 0.0
    # How far back, in the flattened rows, each departure finds the one that it waited for.
    for_room = (known - stays.max() + np.roll(stays, -1)) * stations - 1
    behind_another = (left == previous) & (stays > 1)
    held = np.where(behind_another, stations, for_room)
    back = np.where(blocked > 0, held, np.where(starved > 0, 1, stays * stations))
    busiest = int((durations.sum(axis=0) / stays).argmax())
    circuit = _circuit(back.ravel(), (units - 1) * stations + busiest)
    work = np.where(blocked.ravel()[circuit] > 0, 0.0, durations.ravel()[circuit])
    return Passage(
        start=start,
        work=durations,
        blocked=blocked,
        starved=starved,
        overload=np.zeros_like(durations),
        entry=left[:, 0] - previous[:, 0],
        exit=left[:, -1] - previous[:, -1],
        pacing=np.bincount(circuit % stations, work, minlength=stations).astype(np.float64),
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


def _circuit(back: NDArray[np.int64], node: int) -> NDArray[np.int64]:
    """Return the chain of waits that sets the takt.

    Each node is followed `back` to the one it waited for, with the stretch taken to repeat, until
    the chain closes.
    """
    steps: dict[int, int] = {}
    while node not in steps:
        steps[node] = len(steps)
        node = (node - back.item(node)) % back.size
    return np.array(list(steps)[steps[node] :])
