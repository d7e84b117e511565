"""Bin packing's column-generation bound, with the pairs that cannot share a worker left out."""

import math

import numpy as np

from malbp.kernels.arrays import Flags, LineArrays
from malbp.models.structure import MOST_MEASURES, Structure
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.measures import worker_sizes
from malbp.search.bounds.prices import SLACK, task_prices
from malbp.search.budget import Budget
from malbp.search.problem import Problem

_BINS_OF_ONE_SIZE = Assumption.WORK_ADDS_UP | Assumption.ONE_CYCLE_EACH


@assumes(_BINS_OF_ONE_SIZE, otherwise=lambda _: 0)
def priced_bound(problem: Problem, known: int, budget: Budget) -> int:
    """Bound the workers of plans within the problem's limit. It stops if it cannot beat `known`."""
    bound = _priced(problem.arrays, Structure(problem).may_share, known, budget)
    return min(bound, problem.most_workers + 1)


@assumes(_BINS_OF_ONE_SIZE, otherwise=lambda _: 0)
def priced_work_bound(line: LineArrays, known: int, budget: Budget) -> int:
    """Likewise on any number of stations, and so with no pair left out."""
    return _priced(line, np.ones((len(line.team),) * 2, dtype=np.bool_), known, budget)


def _priced(line: LineArrays, may_share: Flags, known: int, budget: Budget) -> int:
    manned = np.flatnonzero(line.team)
    sizes, team = worker_sizes(line, MOST_MEASURES)[manned], line.team[manned]
    sizes = sizes[:, np.argsort(-sizes.sum(axis=0), kind="stable")]
    prices = task_prices(sizes, may_share[np.ix_(manned, manned)], team, budget, known)
    return math.ceil(prices @ team - SLACK)
