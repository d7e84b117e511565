"""The MILP: get it as a Pyomo model, add constraints of your own, and solve it."""

from malbp.models.milp.model import build_model, plan_from_model, solve_model

__all__ = ["build_model", "plan_from_model", "solve_model"]
