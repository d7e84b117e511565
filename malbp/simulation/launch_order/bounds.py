"""Lower bounds on the cost of any order."""

import numpy as np

from malbp.flow.passage import Floats
from malbp.simulation.launch_order.launches import Ints, Launches
from malbp.simulation.launch_order.prefixes import prefixes_of


class BoundTuning:
    """The size of the linear programme, chosen to be solved in a fraction of a second."""

    most_windows = 7_000
    most_numbers = 10_000_000  # in the states of all windows, on a long line
    views = 2  # the best view for the order in hand is not always the best for a bound


def quick_bound(launches: Launches) -> float:
    """Return what the stations need even if their slow units always come at the best moment."""
    counts, table = np.array(launches.counts), launches.table
    if launches.copies:
        return float((counts @ np.array(list(launches.times.values())) / launches.copies).max())
    if launches.flow == "conveyor":
        prefixes = prefixes_of(launches)
        return float(prefixes.bound(prefixes.empty(), 0, counts[:, None].astype(np.float64))[0])
    if launches.flow == "free":
        return float((counts @ table).max())
    return float(np.sort(table.repeat(counts, axis=0), axis=0).max(axis=1).sum())


def window_bound(launches: Launches, order: list[int]) -> float:
    """Return a bound from how often each window of a few launches can occur in an order.

    `order` is a good one. It only guides the choice of the part of the line to look at.
    """
    products, places = launches.table.shape
    width = 1
    while width < launches.units and products ** (width + 1) <= min(
        BoundTuning.most_windows, BoundTuning.most_numbers / (places * (width + 2))
    ):
        width += 1
    if width == 1:
        return 0.0
    shape = (products,) * width
    costs = prefixes_of(launches).window_costs(np.indices(shape).reshape(width, -1))
    in_order = np.ravel_multi_index([np.roll(order, -shift) for shift in range(width)], shape)
    views = np.argsort(-costs[:, in_order].sum(axis=1))[: BoundTuning.views]
    return max(_least_sum(costs[view], np.array(launches.counts)) for view in views)


def _least_sum(costs: Floats, counts: Ints) -> float:
    """Return the least cost of windows that chain up, and whose last launches are the units.

    As many windows must begin with some launches as end with them. The bound is worked out anew
    from the duals, so that it holds whatever the solver's tolerances are.
    """
    from malbp.search.highs import LinearProgramme  # only this bound needs HiGHS

    scale = float(costs.max()) or 1.0
    windows, products = np.arange(len(costs)), len(counts)
    overlaps = len(costs) // products
    begins, ends, last = windows // products, windows % overlaps, overlaps + windows % products
    rows = np.stack([begins, ends, last], axis=1)
    used = np.stack([begins != ends, begins != ends, last >= 0], axis=1)
    sides = np.concatenate([np.zeros(overlaps), counts.astype(np.float64)])
    values = np.broadcast_to([1.0, -1.0, 1.0], rows.shape)[used]
    programme = LinearProgramme(sides, sides)
    programme.add_sparse_columns(len(costs), (np.nonzero(used)[0], rows[used], values))
    if (optimum := programme.minimise(costs / scale)) is None:
        return 0.0
    duals = optimum.duals * scale
    reduced = costs - duals[begins] + duals[ends] - duals[last]
    return float(duals @ sides + reduced.min() * counts.sum())
