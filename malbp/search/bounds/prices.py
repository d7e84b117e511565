"""Bin packing's column-generation bound, as prices of tasks.

A load is a set of tasks that one worker could do. If no load's prices add up to more than 1, the
prices of any tasks bound the workers that they need. A linear programme finds the best prices, but
they are scaled by the dearest load afterwards, so no tolerance of HiGHS can make a bound untrue.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from malbp.kernels.arrays import Flags, Floats, Ints
from malbp.search.bounds.lattice import to_whole
from malbp.search.budget import Budget

SLACK = 1e-7  # of a worker: sums of many prices are compared with this much to spare

# From prices to the dearest load's price, and some loads that are too dear, as lists of items.
Dearest = Callable[[Floats], tuple[float, list[list[int]]]]


class PriceTuning:
    """How much effort the bound is worth. No value can make it untrue."""

    most_tasks = 400  # with more, the programme takes longer than a search can spare
    most_a_worker = 4  # tasks, on average: smaller ones fill any gap, so their sum says it all
    most_loads = 60_000  # more are not listed, and a knapsack finds the dearest
    most_steps = 2000  # of the longest time, in that knapsack
    rows_a_task = 3  # added in each round: few rounds, and a programme that stays small
    most_entries = 8000  # of the programme: each round solves it afresh, ever more slowly
    close = 1e-6  # a load priced this little over 1 is not worth another round


def worth_pricing(tasks: int, workers: int) -> bool:
    return tasks <= min(PriceTuning.most_tasks, PriceTuning.most_a_worker * workers)


def task_prices(
    sizes: Floats, may_share: Flags, copies: Ints, budget: Budget, known: int = 0
) -> Floats:
    """Return prices for tasks that each need `copies` different workers.

    A load's `sizes` [task, measure] add up to at most 1, and the first measure should be the
    tightest. `may_share[i, h]`, for h < i, says whether two tasks can be in one load.
    """
    if (loads := _all_loads(sizes, may_share)) is not None:
        return _best_prices(copies, partial(_dearest_listed, loads), budget, known)
    whole = to_whole(sizes[:, 0], PriceTuning.most_steps)
    lengths, kinds = np.unique(whole.values, return_inverse=True)
    room = min(whole.room(1.0), int(whole.values.sum()))
    dearest = partial(_dearest_by_knapsack, lengths, np.bincount(kinds), room)
    return _best_prices(np.bincount(kinds, copies), dearest, budget, known)[kinds]


def _best_prices(demand: np.ndarray, dearest: Dearest, budget: Budget, known: int) -> Floats:
    from malbp.search.highs import Programme  # most runs never get here

    programme = Programme()
    total = [(programme.add_column(0, 1, False), -float(count)) for count in demand]
    prices, best = np.ones(len(demand)), np.zeros(len(demand))
    entries = 0
    while True:
        most, loads = dearest(prices)
        best = max(best, prices / max(most, 1), key=demand.dot)
        entries += sum(map(len, loads))
        if not loads or entries > PriceTuning.most_entries or demand @ prices <= known:
            return best
        for load in loads:
            programme.add_row([(item, 1.0) for item in load], upper=1)
        if (values := programme.minimise(total, budget).values) is None:
            return best
        prices = np.maximum(values, 0)


def _all_loads(sizes: Floats, may_share: Flags) -> Ints | None:
    """Return every load, padded with the number of tasks, unless they are too many."""
    count, may_join = len(sizes), np.tril(may_share, -1)
    loads, filled, joiners = np.arange(count)[:, None], sizes, may_join
    by_length: list[np.ndarray] = []
    while len(loads):
        by_length.append(loads)
        for measure, column in enumerate(sizes.T):
            joiners = joiners & (column <= 1 - filled[:, measure, None])
        if sum(map(len, by_length)) + joiners.sum() > PriceTuning.most_loads:
            return None
        shorter, joiner = np.nonzero(joiners)
        loads, filled = np.column_stack([loads[shorter], joiner]), filled[shorter] + sizes[joiner]
        joiners = joiners[shorter] & may_join[joiner]
    padded = [
        np.pad(some, ((0, 0), (0, len(by_length) - some.shape[1])), constant_values=count)
        for some in by_length
    ]
    return np.vstack(padded).astype(np.int32)


def _dearest_listed(loads: Ints, prices: Floats) -> tuple[float, list[list[int]]]:
    count, totals = len(prices), np.append(prices, 0)[loads].sum(axis=1)
    over = np.flatnonzero(totals > 1 + PriceTuning.close)
    # The dearest loads all hold the same few tasks, so take an even sample.
    sample = loads[over[:: len(over) // (PriceTuning.rows_a_task * count) + 1]].tolist()
    return float(totals.max()), [[task for task in load if task < count] for load in sample]


def _dearest_by_knapsack(
    lengths: np.ndarray, counts: np.ndarray, room: int, prices: Floats
) -> tuple[float, list[list[int]]]:
    """Items are kinds of task, by length. Each kind starts a load, and the knapsack fills it."""
    usable = np.minimum(counts, np.where(lengths, room // np.maximum(lengths, 1), counts))
    items = np.repeat(np.arange(len(lengths)), usable * (prices > 0)).tolist()
    best, taken = np.zeros(room + 1), np.zeros((len(items), room + 1), dtype=np.bool_)
    for item, takes in zip(items, taken, strict=True):
        length = lengths[item]
        with_item = best[: room + 1 - length] + prices[item]
        takes[length:] = with_item > best[length:]
        best[length:] = np.maximum(best[length:], with_item)
    held = np.eye(len(lengths) + 1, len(lengths), dtype=np.int64)  # the last load starts empty
    left = np.maximum(room - held @ lengths, 0)
    for item, takes in zip(items[::-1], taken[::-1], strict=True):
        held[:, item] += takes[left]
        left -= takes[left] * lengths[item]
    held = np.unique(np.minimum(held, counts), axis=0)
    over = held[held @ prices > 1 + PriceTuning.close]
    return float(best[-1]), [np.repeat(np.arange(len(lengths)), load).tolist() for load in over]
