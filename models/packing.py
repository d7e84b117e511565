"""Bin packing's column-generation bound, with the pairs that cannot share a worker left out."""

import math

import numpy as np

from malbp.models.structure import Structure
from malbp.problem.assumptions import PACKING, assumes
from malbp.search.bounds.prices import SLACK, task_prices
from malbp.search.budget import Budget
from malbp.search.problem import Problem


@assumes(PACKING, otherwise=lambda _: 0)
def priced_bound(problem: Problem, known: int, budget: Budget) -> int:
    """Bound the workers of plans within the problem's limit. It stops if it cannot beat `known`."""
    line, structure = problem.arrays, Structure(problem)
    sizes = structure.sizes[:, np.argsort(-structure.sizes.sum(axis=0), kind="stable")]
    prices = task_prices(sizes, structure.may_share, line.team, budget, known)
    return min(math.ceil(prices @ line.team - SLACK), problem.most_workers + 1)
