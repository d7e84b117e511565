"""The exact long-run figures of a sequence that repeats for ever with fixed times.

`durations[unit, station, case]` holds one round of the sequence; each result is by case.
"""

import math

import numpy as np

from malbp.flow.movement import Floats, by_pulse, departures, lags

_INTEGER_RANGE = 2.0**61
_FINEST_STEPS = 1e13  # in the longest time; finer ones would only tell rounding errors apart


def pulse_takt(durations: Floats) -> Floats:
    """Return the mean pulse, which lasts as long as its slowest station."""
    return by_pulse(durations).max(axis=1).mean(axis=0)


def free_takt(durations: Floats, buffers: int = 0) -> Floats:
    """Return the long-run time between units in free flow.

    Departures wait for each other in a planar graph on a cylinder, so the longest circuit goes
    round once: some departure waits for itself one round earlier, and that wait is the time of a
    round. No departure's gain in a round can stay above it. So rounds are run until the greatest
    gain belongs to such a departure. A plain long run would converge slowly at near ties.

    Times are whole numbers here, whose lowest digits say which departure a wait started from.
    """
    units, stations, cases = durations.shape
    known = min(buffers + 1, units)  # more buffer places than that never fill for good
    nodes = known * stations
    most_steps = min(_INTEGER_RANGE / nodes / (2 * nodes + units + stations), _FINEST_STEPS)
    scale = 10.0 ** min(math.floor(math.log10(most_steps) - math.log10(durations.max() or 1)), 300)
    whole = np.rint(durations * scale).astype(np.int64)
    whole *= nodes
    origin = np.arange(nodes).reshape(known, stations, 1)
    state = np.zeros((known, stations, cases), dtype=np.int64)
    takt, unproved = np.empty(cases), np.arange(cases)
    for _ in range(nodes + 1):  # by then every longest path holds a circuit
        after, started = np.divmod(departures(whole, state * nodes + origin)[-known:], nodes)
        gain = after - state
        most = gain.max(axis=(0, 1))
        takt[unproved] = most / (scale * units)
        going = ~((gain == most) & (started == origin)).any(axis=(0, 1))
        if not going.any():
            break
        state = after - after[-1, 0]
        if not going.all():
            state, whole = (np.compress(going, array, axis=2) for array in (state, whole))
            unproved = unproved[going]
    return takt


def worst_lag(durations: Floats, cycle_time: float) -> Floats:
    """Return the most that any crew runs late in two rounds, when nothing limits its drift."""
    first = lags(durations, cycle_time, math.inf, np.zeros(durations.shape[1:]))
    return lags(durations, cycle_time, math.inf, first[-1]).max(axis=(0, 1))
