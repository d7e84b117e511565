"""Hands a Pyomo model to HiGHS.

Pyomo's own interfaces take over the process's standard output while they solve, swallow Ctrl-C
and report no solution before the end. This one does nothing but copy rows.
"""

import math
from typing import Any

import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from malbp.models.milp.variables import BuildStopped, Expression
from malbp.problem.errors import InputError
from malbp.search.budget import Budget
from malbp.search.highs import Programme

_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Var, pyo.Param, pyo.Expression)
_HARMLESS = (pyo.Set, pyo.RangeSet, pyo.SetOf, pyo.Suffix, pyo.BuildAction, pyo.BuildCheck)


class Bridge:
    """A programme that follows a growing model. What has been copied is not looked at again."""

    def __init__(self, model: Any, programme: Programme) -> None:
        self.model, self.programme = model, programme
        self._columns: dict[int, int] = {}
        self._copied: set[int] = set()

    def update(self, budget: Budget) -> None:
        """Copy the families of constraints that are new."""
        for kind in self.model.collect_ctypes(active=True) - {*_UNDERSTOOD, *_HARMLESS}:
            raise InputError(f"HiGHS takes linear constraints only, not a {kind.__name__}")
        for family in self.model.component_objects(pyo.Constraint, active=True):
            if id(family) not in self._copied:
                self._copied.add(id(family))
                for row in family.values():
                    if budget.stopped:
                        raise BuildStopped
                    if row.active:
                        self._copy(row)

    def column(self, variable: Any) -> int:
        if id(variable) not in self._columns:
            lower, upper = (variable.value,) * 2 if variable.fixed else variable.bounds
            self._columns[id(variable)] = self.programme.add_column(
                *_limits(lower, upper, 0), variable.is_integer()
            )
        return self._columns[id(variable)]

    def terms(self, expression: Expression) -> list[tuple[int, float]]:
        """Return the columns and coefficients of a linear expression, without its constant."""
        return self._linear(expression)[0]

    def add_cut(self, excess: Expression) -> None:
        """Hold a linear expression at 0 or below, in the programme and not in the model."""
        terms, constant = self._linear(excess)
        self.programme.add_row(terms, upper=-(constant or 0.0))

    def _linear(self, expression: Expression) -> tuple[list[tuple[int, float]], float | None]:
        form = generate_standard_repn(expression, quadratic=False)
        terms = list(zip(map(self.column, form.linear_vars), form.linear_coefs, strict=True))
        return terms, form.constant if form.is_linear() else None

    def _copy(self, row: Any) -> None:
        lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
        terms, constant = self._linear(body)
        if constant is None:
            raise InputError(f"constraint {row.name} is not linear, and HiGHS takes no other kind")
        self.programme.add_row(terms, *_limits(lower, upper, constant))


def _limits(lower: float | None, upper: float | None, constant: float) -> tuple[float, float]:
    return (
        -math.inf if lower is None else lower - constant,
        math.inf if upper is None else upper - constant,
    )
