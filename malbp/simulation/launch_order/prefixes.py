"""What each flow can say about orders of which only a part is known, for many parts at once.

A state is an array whose last axis runs over prefixes. `left[product, prefix]` counts the units
that are still to be launched. A window is some launches in a row: `windows[position, window]`.
"""

from typing import Protocol

import numpy as np

from malbp.flow.passage import Floats
from malbp.simulation.launch_order.launches import Ints, Launches


class Prefixes(Protocol):
    """Lower bounds under one flow."""

    def empty(self) -> Floats:
        """Return the state of the one prefix with no launch."""

    def extend(self, state: Floats, position: int, products: Ints) -> Floats:
        """Return the states after one more launch each. `state` may be overwritten."""

    def bound(self, state: Floats, placed: int, left: Floats) -> Floats:
        """Return a cost that no order with that prefix is below."""

    def costs(self, state: Floats, orders: Ints) -> Floats:
        """Return the costs of whole orders [position, order], given their states."""

    def window_costs(self, windows: Ints) -> Floats:
        """Return [view, window]: in any one view, an order costs at least its windows' sum."""


def prefixes_of(launches: Launches) -> Prefixes:
    """Return the bounds for this flow."""
    if launches.flow == "conveyor":
        return _Conveyor(launches)
    return _Pulse(launches) if launches.flow == "pulse" else _Free(launches)


class _Pulse:
    """The state is the longest time known in each pulse."""

    def __init__(self, launches: Launches) -> None:
        self._times, self._units = launches.table.T, launches.units
        # Stations a whole round apart hold the same product.
        self._folded = np.zeros((self._units, len(launches.counts)))
        np.maximum.at(self._folded, np.arange(len(self._times)) % self._units, self._times)
        self._least = self._times.min(axis=1).max()

    def empty(self) -> Floats:
        return np.full((self._units, 1), self._least)

    def extend(self, state: Floats, position: int, products: Ints) -> Floats:
        times = np.roll(self._folded, position, axis=0)
        return np.maximum(state, times.take(products, axis=1), out=state)

    def bound(self, state: Floats, placed: int, left: Floats) -> Floats:
        """Any station still has to get through the units left, in the pulses that they fill."""
        pulses = np.arange(self._units)
        known = ((pulses - pulses[:, None]) % self._units < placed).astype(np.float64)
        return np.maximum(state.sum(axis=0), (known @ state + self._folded @ left).max(axis=0))

    def costs(self, state: Floats, orders: Ints) -> Floats:
        return state.sum(axis=0)

    def window_costs(self, windows: Ints) -> Floats:
        """A view is a row of neighbouring stations, which the window fills during one pulse."""
        width = min(len(windows), len(self._times))
        views = len(self._times) - width + 1
        costs = np.full((views, windows.shape[1]), self._least)
        for ahead, products in enumerate(windows[::-1][:width]):
            np.maximum(costs, self._times[ahead : ahead + views, products], out=costs)
        return costs


class _Free:
    """The state [reach, place] is the longest chain of waits from a departure at that place.

    A chain starts at the unit before the first, and ends at the latest unit, `reach` less the
    number of launches further down the line. An order costs its longest chain back to the start.
    """

    def __init__(self, launches: Launches) -> None:
        self._times, self._units = launches.table.T, launches.units
        self._padded = np.pad(self._times, ((self._units, self._units), (0, 0)))

    def empty(self) -> Floats:
        return np.zeros((self._units + 1, len(self._times), 1))

    def extend(self, state: Floats, position: int, products: Ints) -> Floats:
        first, places = self._units - position - 1, len(self._times)
        times = self._padded[first : first + len(state) + places].take(products, axis=1)
        for reach in range(1, len(state)):
            onward = state[reach - 1] + times[reach : reach + places]
            np.maximum(state[reach], onward, out=state[reach])
        return state

    def bound(self, state: Floats, placed: int, left: Floats) -> Floats:
        return (state[placed] + self._times @ left).max(axis=0)

    def costs(self, state: Floats, orders: Ints) -> Floats:
        return state[-1].max(axis=0)

    def window_costs(self, windows: Ints) -> Floats:
        """A view is a place, to which the chain comes back after each window."""
        state = np.zeros((len(windows) + 1, len(self._times), windows.shape[1]))
        for position, products in enumerate(windows):
            state = self.extend(state, position, products)
        return state[-1] / len(windows)


class _Conveyor:
    """The state is each crew's lag and its overload so far, had it started on time."""

    def __init__(self, launches: Launches) -> None:
        self._excess, self._drift = launches.table.T - launches.cycle_time, launches.drift
        self._past_drift = np.maximum(self._excess - self._drift, 0.0)
        self._of_round = self._excess @ np.array(launches.counts)[:, None]

    def empty(self) -> Floats:
        return np.zeros((2, len(self._excess), 1))

    def extend(self, state: Floats, position: int, products: Ints) -> Floats:
        lag, overload = state
        lag += self._excess.take(products, axis=1)
        overload += np.maximum(lag - self._drift, 0.0)
        lag.clip(0.0, self._drift, out=lag)
        return state

    def bound(self, state: Floats, placed: int, left: Floats) -> Floats:
        lag, overload = state
        to_come = np.maximum(self._past_drift @ left, lag + self._excess @ left - self._drift)
        return np.maximum(overload + to_come, self._of_round).sum(axis=0)

    def costs(self, state: Floats, orders: Ints) -> Floats:
        """As in `steady_lag`, one round settles the lags, and the next is counted."""
        state[0] = np.where(self._of_round > 0, self._drift, 0.0)
        for _ in range(2):
            state[1] = 0.0
            for position, products in enumerate(orders):
                state = self.extend(state, position, products)
        return state[1].sum(axis=0)

    def window_costs(self, windows: Ints) -> Floats:
        """The one view is the overload of the window's last unit."""
        state = self.empty().repeat(windows.shape[1], axis=2)
        for position, products in enumerate(windows):
            state[1] = 0.0
            state = self.extend(state, position, products)
        return state[1].sum(axis=0, keepdims=True)
