"""The MILP as an LP or MPS file, for any other solver."""

import math
import os
import re
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from malbp.models.milp.formulation import add_deviation, add_feasibility, buildable
from malbp.models.milp.norms import folded
from malbp.models.milp.objectives import add_load_std
from malbp.models.milp.timing import add_exact_starts
from malbp.models.milp.variables import Formulation
from malbp.problem.errors import InputError
from malbp.problem.goal import Goal
from malbp.problem.line import TOLERANCE, Line
from malbp.search.problem import Problem

FORMATS = {".lp": "cpxlp", ".mps": "mps"}
OBJECTIVES = ("workers", "load_std", "cycle_deviation")
LONGEST_NAME = 200  # the formats allow 255, and the writers add a prefix


def file_format(path: str | os.PathLike[str]) -> str:
    """Return Pyomo's name for the format that a file's name asks for."""
    if (suffix := Path(path).suffix.lower()) not in FORMATS:
        raise InputError("the name of the file must end in .lp or .mps", str(path))
    return FORMATS[suffix]


def export(line: Line, path: str | os.PathLike[str], goal: Goal | None = None) -> None:
    """Write the model with the goal's limits. It minimises the goal's weights, or else workers.

    The columns `total_workers`, `total_load_std` and `total_cycle_deviation` hold the objectives in
    the line's unit. The goal `workers` leaves out those that it sets no limit on.
    """
    goal, kind = goal or Goal(), file_format(path)
    goal.check_for_one_model()
    f = Formulation(buildable(Problem(line)), margin=TOLERANCE)
    add_feasibility(f, break_symmetry=True)
    if goal.kind != "workers" or goal.max_cycle_deviation is not None:
        add_deviation(f, folded)
        add_exact_starts(f)
    if goal.kind != "workers" or goal.max_load_std is not None:
        add_load_std(f)
    _set_goal(f.model, goal)
    options: dict[str, Any] = {"labeler": _Labeler()}
    if kind == "mps":
        options["skip_objective_sense"] = True  # minimising is the default, and not all read it
    f.model.write(str(path), format=kind, io_options=options)


def _set_goal(model: Any, goal: Goal) -> None:
    names = [name for name in OBJECTIVES if model.component(name) is not None]
    limits = dict(zip(OBJECTIVES, goal.limits, strict=True))
    weights = dict(zip(OBJECTIVES, goal.weights or (1, 0, 0), strict=True))
    model.total = pyo.Var(names, bounds=(0, None))
    model.totals = pyo.Constraint(names, rule=lambda m, name: m.total[name] == m.component(name))
    for name in names:
        if math.isfinite(limits[name]):
            model.total[name].setub(limits[name])
    model.objective.expr = sum(weights[name] * model.total[name] for name in names)


class _Labeler:
    """Names that both formats take, and that stay distinct whatever the task ids are."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, component: Any) -> str:
        name = re.sub(r"[^A-Za-z0-9]+", "_", component.getname(fully_qualified=True))
        name = name.rstrip("_")[:LONGEST_NAME]
        if name in self._taken:
            name += f".{len(self._taken)}"
        self._taken.add(name)
        return name
