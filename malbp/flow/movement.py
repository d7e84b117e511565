"""How units move through the stations, one by one.

This is plain Python: every report needs it, and importing NumPy takes longer than the work.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import Any, Literal, get_args

from malbp.evaluation.schedule import Evaluation

Flow = Literal["pulse", "free", "conveyor"]
FLOWS = get_args(Flow)

Times = dict[str, list[float]]  # by product, then by station
Time = Any  # a float, or a whole number where ties must be exact


def station_times(evaluation: Evaluation, products: Iterable[str]) -> Times:
    """Return what each of these products takes at each station."""
    return {p: [station.times[p] for station in evaluation.stations] for p in products}


def departures(
    units: Iterable[Sequence[Time]], before: Sequence[list[Time]], copies: Sequence[int]
) -> list[list[Time]]:
    """Return when each unit leaves each station in free flow, after the rows of `before`.

    Each unit is its times by station. `before` holds the departures of the latest units: as many
    as the B buffer places and the most copies. The k copies of a station take the units in turn,
    and pass them on in order:
    L(n, j) = max(max(L(n, j-1), L(n-k_j, j)) + T(n, j), L(n-1, j), L(n-B-k_(j+1), j+1)).
    """
    left, numbered, copied = list(before), list(enumerate(copies)), max(copies) > 1
    buffers = len(before) - max(copies)
    for times in units:
        previous, row = left[-1], []
        if copied:
            frees = [left[-k][j] for j, k in numbered]
            ahead = [left[-buffers - k][j] for j, k in numbered[1:]]
            rooms = [*map(max, previous, ahead), previous[-1]]
        else:
            frees, rooms = previous, [*left[-buffers - 1][1:], previous[-1]]
        clock = frees[0]
        for time, free, room in zip(times, frees, rooms, strict=True):
            clock = (free if free > clock else clock) + time
            if room > clock:
                clock = room
            row.append(clock)
        left.append(row)
    return left


def pulse_ends(
    pulses: Iterable[Sequence[Time]], before: Sequence[Time], copies: Sequence[int]
) -> list[Time]:
    """Return when each pulse ends, after those in `before`, which are as many as the most copies.

    Each pulse is, by station, the time of the unit that is due to leave. That unit came as many
    pulses ago as the station has copies.
    """
    ends = list(before)
    for times in pulses:
        ends.append(max(ends[-1], *(ends[-k] + t for k, t in zip(copies, times, strict=True))))
    return ends


def pulses_behind(copies: Sequence[int]) -> list[int]:
    """Return how many pulses after the first station a unit leaves each one."""
    return [0, *accumulate(copies[1:])]


def lags(times: Iterable[float], cycle_time: float, drift: float, lag: float) -> list[float]:
    """Return how late a crew on a conveyor starts each unit, from `lag` on, and then the next.

    Work that would take it past the drift is left to helpers.
    """
    late = [lag]
    for time in times:
        lag += time - cycle_time
        lag = 0.0 if lag < 0 else drift if lag > drift else lag
        late.append(lag)
    return late
