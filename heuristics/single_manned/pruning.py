"""What lets the beam leave out partial plans without losing the optimum."""

from typing import NamedTuple

import numpy as np

from malbp.heuristics.single_manned.tasks import Tasks
from malbp.kernels.arrays import Flags, Floats, Ints, unflatten
from malbp.kernels.bits import Words, as_words, words_for
from malbp.search.bounds.measures import heaviest
from malbp.search.bounds.prices import SLACK, task_prices
from malbp.search.bounds.rivals import all_followers, rivals
from malbp.search.budget import Budget


class PruningTuning:
    """How much effort the rules are worth. No value can make one untrue."""

    most_tasks = 2000  # the rules on pairs of tasks take memory by the square
    rows = 4  # the heaviest, of a cycle rule that has many
    counted = (1, 2, 3)  # weights that count tasks over a half, a third and a quarter


class Pruning(NamedTuple):
    """For one direction of the line."""

    weights: Floats  # [task, measure]: by each, the tasks of any station add up to at most 1
    tails: Ints  # [task]: the stations that it needs with all that must follow it
    dominators: Words  # [task, word]: the tasks that do at least as well in its place


def packing_weights(tasks: Tasks) -> Floats:
    """Return sizes, and Fekete and Schepers' dual feasible functions of them."""
    sizes = tasks.sizes[:, heaviest(tasks.sizes.sum(axis=0), PruningTuning.rows)]
    counts = (np.maximum(np.ceil(sizes * (k + 1)) - 1, 0) / k for k in PruningTuning.counted)
    return np.hstack([sizes, *counts])


def load_prices(tasks: Tasks, budget: Budget) -> Floats:
    """Return weights from bin packing, where two tasks have with them all that lies between."""
    after, sizes = followers(tasks), tasks.sizes[:, 0]
    between = np.einsum("ik,kj->ij", after * sizes, after.astype(float))
    may_share = between + between.T + sizes[:, None] + sizes <= 1
    rows = tasks.sizes[:, heaviest(tasks.sizes.sum(axis=0), PruningTuning.rows)]
    return task_prices(rows, may_share, np.ones(len(sizes), dtype=np.int32), budget)


def stations_for(weight: Floats) -> Ints:
    return np.ceil(weight - SLACK).astype(np.int32)


def followers(tasks: Tasks) -> Flags:
    """Return [task, other]: whether the other must follow the task, directly or not."""
    succs = unflatten(tasks.succ_start, tasks.succs)
    return all_followers(succs, np.argsort(-tasks.numbers).tolist())


def pruning_for(tasks: Tasks, weights: Floats) -> Pruning:
    count, weights = len(weights), np.ascontiguousarray(weights)
    if count > PruningTuning.most_tasks:
        nobody = np.zeros((count, words_for(count)), dtype=np.int64)
        return Pruning(weights, np.ones(count, dtype=np.int32), nobody)
    after = followers(tasks)
    behind = weights + np.einsum("to,mo->tm", after, np.ascontiguousarray(weights.T))
    tails = np.maximum(stations_for(behind.max(axis=1)), 1)
    return Pruning(weights, tails, _dominators(tasks, after))


def _dominators(tasks: Tasks, after: Flags) -> Words:
    """Return each task's rivals with a lower number, so that no two rule each other out."""
    succs = unflatten(tasks.succ_start, tasks.succs)
    return as_words(np.tril(rivals(succs, after, tasks.sizes), -1))
