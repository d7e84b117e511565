"""Bin packing's column-generation bound, with the pairs that cannot share a worker left out."""

import math

import numpy as np

from malbp.models.structure import Structure
from malbp.problem.assumptions import Assumption, assumes
from malbp.search.bounds.prices import SLACK, task_prices
from malbp.search.budget import Budget
from malbp.search.problem import Problem


@assumes(Assumption.WORK_ADDS_UP | Assumption.ONE_CYCLE_EACH, otherwise=lambda _: 0)
def priced_bound(problem: Problem, known: int, budget: Budget) -> int:
    """Bound the workers of plans within the problem's limit. It stops if it cannot beat `known`."""
    line, structure = problem.arrays, Structure(problem)
    manned = np.flatnonzero(line.team)
    sizes, team = structure.worker_sizes[manned], line.team[manned]
    sizes = sizes[:, np.argsort(-sizes.sum(axis=0), kind="stable")]
    prices = task_prices(sizes, structure.may_share[np.ix_(manned, manned)], team, budget, known)
    return min(math.ceil(prices @ team - SLACK), problem.most_workers + 1)
