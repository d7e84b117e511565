"""Prices of tasks from the linear programme that covers them with loads, in any order.

It is bin packing's column-generation bound, less the loads that precedence forbids. The prices of
any load add up to at most 1, so they bound the stations of whatever a partial plan leaves.
"""

import numpy as np

from malbp.kernels.arrays import Flags, Floats, Ints
from malbp.search.budget import Budget
from malbp.single_manned.pruning import followers
from malbp.single_manned.tasks import Tasks


class PriceTuning:
    """No value can make a bound untrue."""

    most_tasks = 400  # pairs are compared through every third task
    most_loads = 150_000  # with more, tasks are small, and their sizes are about as good as prices
    rows_a_task = 3  # added in each round: few rounds, and a programme that stays small
    rounds = 40
    close = 1e-6  # a load priced this little over 1 is not worth another round


def task_prices(tasks: Tasks, budget: Budget) -> Floats | None:
    """Return the prices, unless the loads are too many to list or the budget ends."""
    count = len(tasks.sizes)
    if count > PriceTuning.most_tasks or (loads := _all_loads(tasks)) is None:
        return None
    from malbp.models.highs import Programme

    programme = Programme()
    total = [(programme.add_column(0, 1, False), -1.0) for _ in range(count)]
    prices = np.ones(count)
    priced = np.append(prices, 0)[loads].sum(axis=1)
    for _ in range(PriceTuning.rounds):
        over = np.flatnonzero(priced > 1 + PriceTuning.close)
        if not len(over):
            break
        # The worst loads all hold the same few tasks, so take an even sample.
        for load in loads[over[:: len(over) // (PriceTuning.rows_a_task * count) + 1]].tolist():
            programme.add_row([(task, 1.0) for task in load if task < count], upper=1)
        if (values := programme.minimise(total, budget).values) is None:
            return None
        prices = np.maximum(values, 0)
        priced = np.append(prices, 0)[loads].sum(axis=1)
    return prices / max(priced.max(), 1)  # true now, whatever the solver's tolerances


def _all_loads(tasks: Tasks) -> Ints | None:
    """Return every set of tasks that might share a station, padded with the number of tasks."""
    sizes, count = tasks.sizes, len(tasks.sizes)
    may_follow = np.triu(_may_share(tasks), 1)
    loads, filled, joiners = np.arange(count)[:, None], sizes, may_follow
    by_length = []
    while len(loads):
        by_length.append(loads)
        for row, column in enumerate(sizes.T):
            joiners = joiners & (column <= 1 - filled[:, row, None])
        if sum(map(len, by_length)) + joiners.sum() > PriceTuning.most_loads:
            return None
        shorter, joiner = np.nonzero(joiners)
        loads, filled = np.column_stack([loads[shorter], joiner]), filled[shorter] + sizes[joiner]
        joiners = joiners[shorter] & may_follow[joiner]
    missing = (len(by_length) - loads.shape[1] for loads in by_length)
    padded = [
        np.pad(loads, ((0, 0), (0, columns)), constant_values=count)
        for loads, columns in zip(by_length, missing, strict=True)
    ]
    return np.vstack(padded).astype(np.int32)


def _may_share(tasks: Tasks) -> Flags:
    """Two tasks at one station have with them all that lies between."""
    after, sizes = followers(tasks), tasks.sizes[:, 0]
    between = np.einsum("ik,kj->ij", after * sizes, after.astype(float))
    return between + between.T + sizes[:, None] + sizes <= 1
