"""How units move through the stations, one by one.

This is plain Python: every report needs it, and importing NumPy takes longer than the work.
"""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, get_args

from malbp.evaluation.schedule import Evaluation

Flow = Literal["pulse", "free", "conveyor"]
FLOWS = get_args(Flow)

Times = dict[str, list[float]]  # by product, then by station
Time = Any  # a float, or a whole number where ties must be exact


def station_times(evaluation: Evaluation, products: Iterable[str]) -> Times:
    """Return what each of these products takes at each station."""
    return {p: [station.times[p] for station in evaluation.stations] for p in products}


def departures(units: Iterable[Sequence[Time]], before: Sequence[list[Time]]) -> list[list[Time]]:
    """Return when each unit leaves each station in free flow, after the rows of `before`.

    Each unit is its times by station. `before` holds the departures of the latest units, one more
    than the B buffer places: L(n, j) = max(max(L(n, j-1), L(n-1, j)) + T(n, j), L(n-B-1, j+1)).
    """
    left, known = list(before), len(before)
    for times in units:
        previous, row = left[-1], []
        clock = previous[0]
        rooms = [*left[-known][1:], clock]  # nothing blocks the last station
        for time, free, room in zip(times, previous, rooms, strict=True):
            clock = (free if free > clock else clock) + time
            if room > clock:
                clock = room
            row.append(clock)
        left.append(row)
    return left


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
