"""Branch and bound over all orders of a few units."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from malbp.flow.passage import Floats
from malbp.simulation.launch_order.incumbent import Incumbent
from malbp.simulation.launch_order.launches import Ints
from malbp.simulation.launch_order.prefixes import prefixes_of

_BATCH_NUMBERS = 200_000  # in the states extended at once: few enough to stay in the cache


class _Batch(NamedTuple):
    """Prefixes of one length. Each array's last axis runs over them."""

    state: Floats
    orders: Ints
    left: Floats

    def only(self, chosen: Ints) -> "_Batch":
        state, orders, left = self
        return _Batch(state.take(chosen, -1), orders.take(chosen, -1), left.take(chosen, -1))


def prove(best: Incumbent) -> None:
    """Improve `best` until it is proved. The order repeats, so the rarest product may go first."""
    launches = best.launches
    prefixes, counts = prefixes_of(launches), np.array(launches.counts, dtype=np.float64)
    root = _Batch(prefixes.empty(), np.empty((0, 1), dtype=np.int64), counts[:, None])

    def children(batch: _Batch) -> Iterator[_Batch]:
        placed = len(batch.orders)
        products, parents = np.nonzero(batch.left)
        if not placed:
            products, parents = counts.argsort()[:1], parents[:1]
        state, orders, left = batch.only(parents)
        left[products, np.arange(len(products))] -= 1
        longer = _Batch(
            prefixes.extend(state, placed, products), np.vstack([orders, products]), left
        )
        bounds = prefixes.bound(longer.state, placed + 1, left)
        hopeful = np.flatnonzero(bounds < best.to_beat)
        hopeful = hopeful[bounds[hopeful].argsort()]
        branches = min(len(counts), max(launches.units - placed - 1, 1))
        size = max(_BATCH_NUMBERS // (root.state.size * branches), 1)
        for first in range(0, len(hopeful), size):
            if bounds[hopeful[first]] < best.to_beat:
                yield longer.only(hopeful[first : first + size])

    def search(batch: _Batch) -> None:
        if len(batch.orders) == launches.units:
            costs = prefixes.costs(batch.state, batch.orders)
            if costs.min() < best.to_beat:
                best.offer(batch.orders[:, costs.argmin()].tolist())
            return
        for longer in children(batch):
            if not best.proved:
                search(longer)

    search(root)
    best.bound_by(best.cost)
