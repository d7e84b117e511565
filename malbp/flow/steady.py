"""The exact steady state of a sequence that repeats for ever, with fixed times."""

import math
from collections.abc import Callable, Sequence
from itertools import chain
from typing import NamedTuple

from malbp.flow.movement import Time, Times, departures, lags, pulse_ends, pulses_behind
from malbp.flow.periodic import Motion, repeating_state, slowest_circuit

_DIGITS = 12  # of the longest time; more would only tell rounding errors apart


class _Rounds(NamedTuple):
    """A flow's motion over `units` launches, with its times multiplied by `scale`."""

    motion: Motion
    units: int
    scale: float

    @property
    def takt(self) -> float:
        time, rounds = slowest_circuit(self.motion)
        return time / (self.scale * self.units * rounds)


def pulse_takt(times: Times, sequence: Sequence[str], copies: Sequence[int] = ()) -> float:
    """Return the mean pulse, which ends when every unit that is due to leave is done."""
    if max(copies, default=1) > 1:
        return _pulsing(times, sequence, copies).takt
    pulses = _by_pulse(times, sequence, _or_ones(copies, times))
    return math.fsum(map(max, pulses)) / len(sequence)


def free_takt(
    times: Times, sequence: Sequence[str], buffers: int = 0, copies: Sequence[int] = ()
) -> float:
    """Return the long-run time between units in free flow."""
    if max(copies, default=1) == 1:
        buffers = min(buffers, len(sequence) - 1)  # further places change nothing
    return _flowing(times, sequence, buffers, _or_ones(copies, times)).takt


def pulse_round(
    times: Times, sequence: Sequence[str], copies: Sequence[int]
) -> tuple[list[float], int]:
    """Return the latest `pulse_ends` once they repeat, and after how many pulses they do."""
    motion, units, scale = _pulsing(times, sequence, copies)
    state, rounds = repeating_state(motion)
    return [time / scale for time in state], units * rounds


def free_round(
    times: Times, sequence: Sequence[str], buffers: int, copies: Sequence[int]
) -> list[list[float]]:
    """Return the `departures` of a line that started empty, once they repeat."""
    motion, units, scale = _flowing(times, sequence, buffers, copies)
    state, rounds = repeating_state(motion)
    whole, _ = _whole_times(times)
    launched = [whole[product] for product in sequence] * (units * rounds // len(sequence))
    left = departures(launched, _rows(state, len(copies)), copies)
    return [[time / scale for time in row] for row in left]


def steady_lag(times: Sequence[float], cycle_time: float, drift: float) -> float:
    """Return how late a crew starts each round, once its `lags` repeat.

    A round maps the lag x to x plus the round's excess, held between two limits. So the lag
    settles at the upper limit if there is an excess, and otherwise at the lower.
    """
    falls_behind = math.fsum(times) > cycle_time * len(times) * (1 + 10.0**-_DIGITS)
    return lags(times, cycle_time, drift, drift if falls_behind else 0.0)[-1]


def _pulsing(times: Times, sequence: Sequence[str], copies: Sequence[int]) -> _Rounds:
    (whole, scale), known = _whole_times(times), max(copies)
    launches = _at_least(known, sequence)

    def mover(bits: int) -> Callable[[list[int]], list[int]]:
        pulses = _by_pulse(_shifted(whole, bits), launches, copies)
        return lambda state: pulse_ends(pulses, state, copies)[-known:]

    return _Rounds(Motion(mover, known), len(launches), scale)


def _flowing(times: Times, sequence: Sequence[str], buffers: int, copies: Sequence[int]) -> _Rounds:
    (whole, scale), known, stations = _whole_times(times), buffers + max(copies), len(copies)
    launches = _at_least(known, sequence)

    def mover(bits: int) -> Callable[[list[int]], list[int]]:
        units = list(map(_shifted(whole, bits).__getitem__, launches))
        return lambda state: [*chain(*departures(units, _rows(state, stations), copies)[-known:])]

    return _Rounds(Motion(mover, known * stations), len(launches), scale)


def _by_pulse(
    times: dict[str, list[Time]], sequence: Sequence[str], copies: Sequence[int]
) -> list[tuple[Time, ...]]:
    """Return, for each pulse of a round, the time of the unit that leaves each station."""
    rows = zip(*map(times.__getitem__, sequence), strict=True)
    firsts = (-behind % len(sequence) for behind in pulses_behind(copies))
    turned = (row[first:] + row[:first] for row, first in zip(rows, firsts, strict=True))
    return list(zip(*turned, strict=True))


def _at_least(units: int, sequence: Sequence[str]) -> list[str]:
    return list(sequence) * math.ceil(units / len(sequence))


def _or_ones(copies: Sequence[int], times: Times) -> Sequence[int]:
    return copies or [1] * len(next(iter(times.values())))


def _rows(state: list[int], stations: int) -> list[list[int]]:
    return [state[first : first + stations] for first in range(0, len(state), stations)]


def _shifted(times: dict[str, list[int]], bits: int) -> dict[str, list[int]]:
    return {product: [time << bits for time in row] for product, row in times.items()}


def _whole_times(times: Times) -> tuple[dict[str, list[int]], float]:
    """Return the times as whole numbers, in which ties are exact, and the factor used."""
    longest = max(map(max, times.values())) or 1.0
    scale = 10.0 ** min(_DIGITS - math.floor(math.log10(longest)), 300)
    return {p: [round(time * scale) for time in row] for p, row in times.items()}, scale
