"""A Euclidean norm in linear constraints: Ben-Tal and Nemirovski's outer approximation.

A point of the plane is turned and mirrored into a sector that halves at each step. After n steps
its first coordinate is its length to within a factor cos(pi / 2^(n + 1)), and never above it. So
n steps do the work of a fan of 2^(n + 1) tangent cuts.
"""

import math
from collections.abc import Sequence
from typing import Any

import pyomo.environ as pyo

from malbp.models.milp.variables import Expression

STEPS = 15  # the length is short by at most 1.2e-9 of itself


def norm(block: Any, parts: Sequence[Expression], most: float) -> Expression:
    """Fill an empty block, and return what can be as low as the norm of `parts` but no lower.

    `most` bounds the norm in every plan.
    """
    block.coordinate = pyo.VarList(bounds=(0, most))
    block.rows = pyo.ConstraintList()
    lengths = [_absolute(block, part) for part in parts]
    while len(lengths) > 1:
        lengths = [*lengths[2:], _length(block, *lengths[:2])]
    return lengths[0]


def _absolute(block: Any, value: Expression) -> Expression:
    size = block.coordinate.add()
    block.rows.add(size >= value)
    block.rows.add(size >= -value)
    return size


def _length(block: Any, along: Expression, across: Expression) -> Expression:
    for step in range(STEPS):
        angle = math.pi / 2 ** (step + 2)
        cos, sin = math.cos(angle), math.sin(angle)
        turned = block.coordinate.add()
        block.rows.add(turned == cos * along + sin * across)
        along, across = turned, _absolute(block, cos * across - sin * along)
    return along
