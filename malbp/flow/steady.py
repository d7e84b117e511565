"""The exact steady state of a sequence that repeats for ever, with fixed times."""

import math
from collections.abc import Sequence
from itertools import chain
from operator import sub

from malbp.flow.movement import Times, departures, lags

_DIGITS = 12  # of the longest time; more would only tell rounding errors apart


def pulse_takt(times: Times, sequence: Sequence[str]) -> float:
    """Return the mean pulse, which lasts as long as its slowest station."""
    units = len(sequence)
    by_pulse = []  # unit n is at station j during pulse n + j
    for station, row in enumerate(zip(*map(times.__getitem__, sequence), strict=True)):
        first = -station % units
        by_pulse.append(row[first:] + row[:first])
    return math.fsum(map(max, zip(*by_pulse, strict=True))) / units


def free_takt(times: Times, sequence: Sequence[str], buffers: int = 0) -> float:
    """Return the long-run time between units in free flow."""
    whole, scale = _whole_times(times)
    return _round_time(whole, sequence, buffers) / (scale * len(sequence))


def free_round(times: Times, sequence: Sequence[str], buffers: int) -> list[list[float]]:
    """Return the `departures` of a line that started empty, once they repeat.

    They cover enough whole rounds to pass the buffers. A station that is only a little faster than
    the rest may run ahead for millions of units before it is blocked. So a departure that gains
    less in a round than the line does is forgotten, and the slower ones then set it anew.
    """
    whole, scale = _whole_times(times)
    rounds = buffers // len(sequence) + 1
    units = [whole[product] for product in sequence] * rounds
    period = _round_time(whole, sequence, buffers) * rounds
    state = [[0] * len(units[0])] * (buffers + 1)
    long_ago = -period * (len(units[0]) + 1) * 2
    while True:
        left = departures(units, state)
        after = [[time - period for time in row] for row in left[-len(state) :]]
        if after == state:
            return [[time / scale for time in row] for row in left]
        if max(map(sub, chain(*after), chain(*state))) <= 0:
            after = [
                [time if time == was else long_ago for time, was in zip(row, old, strict=True)]
                for row, old in zip(after, state, strict=True)
            ]
        state = after


def steady_lag(times: Sequence[float], cycle_time: float, drift: float) -> float:
    """Return how late a crew starts each round, once its `lags` repeat.

    A round maps the lag x to x plus the round's excess, held between two limits. So the lag
    settles at the upper limit if there is an excess, and otherwise at the lower.
    """
    falls_behind = math.fsum(times) > cycle_time * len(times) * (1 + 10.0**-_DIGITS)
    return lags(times, cycle_time, drift, drift if falls_behind else 0.0)[-1]


def _round_time(times: dict[str, list[int]], sequence: Sequence[str], buffers: int) -> int:
    """Return the long-run time of one round in free flow.

    Departures wait for each other in a planar graph on a cylinder, so the longest circuit goes
    round once: some departure waits for itself one round earlier, for the time of a round. The
    greatest gain of any departure in a round is never less. So rounds are run until that gain
    belongs to a departure that waited for itself. A plain long run converges slowly at near ties.

    The lowest bits of each time say which departure of the round before it has waited for.
    """
    known = min(buffers + 1, len(sequence))  # further buffer places change nothing
    stations = len(times[sequence[0]])
    nodes = known * stations
    bits = nodes.bit_length() + 1
    shifted = {product: [time << bits for time in row] for product, row in times.items()}
    units = [shifted[product] for product in sequence]
    state = list(range(nodes))
    for _ in range(nodes + 1):  # by then every longest path holds a circuit
        rows = [state[first : first + stations] for first in range(0, nodes, stations)]
        after = list(chain(*departures(units, rows)[-known:]))
        gains = list(map(sub, after, state))
        # A gain's lowest bits are the origin's number less the departure's own, so may be negative.
        most = (max(gains) + nodes) >> bits
        if most << bits in gains:
            break
        state = [time >> bits << bits | node for node, time in enumerate(after)]
    return most


def _whole_times(times: Times) -> tuple[dict[str, list[int]], float]:
    """Return the times as whole numbers, in which ties are exact, and the factor used."""
    longest = max(map(max, times.values())) or 1.0
    scale = 10.0 ** min(_DIGITS - math.floor(math.log10(longest)), 300)
    return {p: [round(time * scale) for time in row] for p, row in times.items()}, scale
