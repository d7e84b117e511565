"""Simulated annealing on a long launch order.

A line soon forgets a launch. So the line's state after each launch is kept, and a move is costed
by running on from it only until the states are again the ones kept.
"""

import math
from typing import NamedTuple

import numpy as np

from malbp.flow.movement import FLOWS
from malbp.flow.passage import Floats
from malbp.kernels.compiler.jit import helper, inlined, kernel
from malbp.kernels.rng import Rng, below, new_rng, uniform
from malbp.simulation.launch_order.incumbent import Incumbent
from malbp.simulation.launch_order.launches import Ints

_PULSE, _FREE = FLOWS.index("pulse"), FLOWS.index("free")
_REACH = 10  # launches in a rotated or reversed stretch; a longer one is seldom accepted
_BLOCK = 3  # launches in each of two blocks that change places
_STEP_WORK = 12  # what a step costs apart from its places, counted in places


class AnnealingTuning:
    """The cooling schedule. Temperatures are shares of how much the products' times differ."""

    hot, cold = 0.15, 0.008
    stages = 40
    most_numbers = 5_000_000  # in the kept states


class _Chain(NamedTuple):
    """An order, and by position the line's state after that launch, followed by its cost.

    `saved` and `saved_at` hold the rows that a move has overwritten.
    """

    flow: int
    times: Floats
    cycle_time: float
    drift: float
    tolerance: float
    order: Ints
    kept_order: Ints
    best_order: Ints
    states: Floats
    saved: Floats
    saved_at: Ints


def anneal(best: Incumbent, work: int, seed: int) -> None:
    """Try to improve `best`, in about `work` steps of one unit through one place."""
    launches, tuning = best.launches, AnnealingTuning
    times, units = launches.table, launches.units
    if units * times.shape[1] > tuning.most_numbers:
        times = np.array(list(launches.times.values()), dtype=np.float64)  # as if unbuffered
    places, order = times.shape[1], np.array(best.order, dtype=np.int64)
    rows = 2 * _most_steps(units, places)
    chain = _Chain(
        FLOWS.index(launches.flow),
        times,
        float(launches.cycle_time),
        float(launches.drift),
        launches.tolerance / units,
        order,
        order.copy(),
        order.copy(),
        np.zeros((units, places + 1)),
        np.empty((rows, places + 1)),
        np.empty(rows, dtype=np.int64),
    )
    spreads = np.ptp(times, axis=0)
    spread, rng = float(spreads[spreads > 0].mean()), new_rng(seed)
    for share in np.geomspace(tuning.hot, tuning.cold, tuning.stages):
        if not best.proved:
            _run(chain, rng, share * spread, work // tuning.stages)
            best.offer(chain.best_order.tolist())


@kernel
def _run(chain: _Chain, rng: Rng, temperature: float, work: int) -> None:
    """Make moves at one temperature, and leave the best order seen in `best_order`."""
    order, units, width = chain.order, len(chain.order), chain.states.shape[1]
    zero = work * 0  # not a literal, for which `_settle` would be compiled again
    cost, _, lacking = _settle(chain, zero, units, zero)
    settled, current, least = lacking < 0, cost + max(lacking, 0.0), math.inf
    while work > 0:
        start, other, length = below(rng, units), below(rng, units), 1 + below(rng, _BLOCK)
        swapping = below(rng, 2) == 0
        if swapping:  # as two changes, so that the launches between them need no new run
            if not length <= (other - start) % units <= units - length:
                continue
        else:
            length = 2 + below(rng, min(_REACH, units) - 1)
        turn = below(rng, length)
        trial, saved, steady, changed = cost, zero, settled, False
        for _ in range(2 if swapping else 1):
            for step in range(length):
                source = start + ((step + turn) % length if turn else length - 1 - step)
                product = chain.kept_order[(other + step if swapping else source) % units]
                changed |= product != order[(start + step) % units]
                order[(start + step) % units] = product
            if changed:
                change, saved, lacking = _settle(chain, start, length if steady else units, saved)
                trial, steady = trial + change, lacking < 0
            start, other = other, start
        work -= (saved + 1) * (width + _STEP_WORK)
        if not changed:
            continue
        judged = trial + max(lacking, 0.0)
        accepted = judged <= current - temperature * math.log(1.0 - uniform(rng))
        for row in range(saved - 1, -1, -1):
            position = chain.saved_at[row]
            if accepted:
                chain.kept_order[position] = order[position]
            else:
                order[position] = chain.kept_order[position]
                for place in range(width):
                    chain.states[position, place] = chain.saved[row, place]
        if accepted:
            cost, current, settled = trial, judged, steady
            if judged < least - chain.tolerance:
                least = judged
                for position in range(units):
                    chain.best_order[position] = order[position]


@helper
def _settle(chain: _Chain, position: int, changed: int, saved: int) -> tuple[float, int, float]:
    """Run on from `position` past the `changed` launches, until the states are those kept.

    Return the change in cost, the rows now saved, and -1. If the states do not come back in time,
    the last is instead the most that any of them still rose in a round, which the cost lacks.
    """
    states, units, places = chain.states, len(chain.order), chain.times.shape[1]
    change = rise = 0.0
    for step in range(_most_steps(units, places)):
        chain.saved_at[saved] = position
        for place in range(places + 1):
            chain.saved[saved, place] = states[position, place]
        _launch(chain, position)
        change += states[position, places] - chain.saved[saved, places]
        rise = fall = 0.0
        for place in range(places if step >= changed - 1 else 0):
            difference = states[position, place] - chain.saved[saved, place]
            rise, fall = max(rise, difference), max(fall, -difference)
        saved += 1
        if step >= changed - 1 and rise + fall <= chain.tolerance:
            return change, saved, -1.0
        position = position + 1 if position + 1 < units else 0
    return change, saved, rise


@inlined
def _launch(chain: _Chain, position: int) -> None:
    """Write the state after a launch, and its cost.

    The state is the longest time known in each coming pulse; or in free flow each departure,
    counted from the first station's; or each crew's lag.
    """
    states, times, product = chain.states, chain.times, chain.order[position]
    before, last = (position or len(chain.order)) - 1, times.shape[1] - 1
    if chain.flow == _PULSE:
        cost = max(states[before, 0], times[product, 0])
        for place in range(last):
            states[position, place] = max(states[before, place + 1], times[product, place + 1])
    elif chain.flow == _FREE:
        cost = clock = max(times[product, 0], states[before, min(1, last)])
        for place in range(1, last + 1):
            clock = max(clock + times[product, place], states[before, min(place + 1, last)])
            states[position, place] = clock - cost
    else:
        cost = 0.0
        for place in range(last + 1):
            lag = max(states[before, place] + times[product, place] - chain.cycle_time, 0.0)
            states[position, place] = min(lag, chain.drift)
            cost += max(lag - chain.drift, 0.0)
    states[position, last + 1] = cost


@inlined
def _most_steps(units: int, places: int) -> int:
    """Two rounds, after the first launch has had time to pass every place."""
    return 2 * units + min(places, 8 * units)
