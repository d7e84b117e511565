"""A Euclidean norm in linear constraints, approximated from below.

A norm of many parts is a tower of norms of two. Each of those is either a fan of tangent cuts,
which is quick to solve but must be refined, or Ben-Tal and Nemirovski's folding, which needs no
refining and so suits a model that leaves our hands.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pyomo.environ as pyo

from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import Expression

Length = Callable[[Any, Expression, Expression], Expression]


def norm(block: Any, parts: Sequence[Expression], most: float, length: Length) -> Expression:
    """Fill an empty block, and return a variable that is held above the norm of `parts`.

    `most` bounds the norm in every plan.
    """
    block.coordinate = pyo.VarList(bounds=(0, most))
    block.rows = pyo.ConstraintList()
    lengths = [_absolute(block, part) for part in parts]
    while len(lengths) > 1:
        lengths = [*lengths[2:], length(block, *lengths[:2])]
    return lengths[0]


def fanned(block: Any, along: Expression, across: Expression) -> Expression:
    """A length is at least its projection on each of a fan of directions."""
    length, sectors = block.coordinate.add(), MilpTuning.fan
    for step in range(sectors + 1):
        cos, sin = (math.sin(math.pi / 2 * n / sectors) for n in (sectors - step, step))
        block.rows.add(length >= cos * along + sin * across)
    return length


def folded(block: Any, along: Expression, across: Expression) -> Expression:
    """Turn and mirror a point into a sector that halves at each step, until it lies on the axis.

    n steps do the work of a fan of 2^n sectors.
    """
    for step in range(MilpTuning.folds):
        angle = math.pi / 2 ** (step + 2)
        cos, sin = math.cos(angle), math.sin(angle)
        turned = block.coordinate.add()
        block.rows.add(turned == cos * along + sin * across)
        along, across = turned, _absolute(block, cos * across - sin * along)
    return along


def _absolute(block: Any, value: Expression) -> Expression:
    size = block.coordinate.add()
    block.rows.add(size >= value)
    block.rows.add(size >= -value)
    return size
