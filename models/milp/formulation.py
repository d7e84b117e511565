"""The order in which the parts of the MILP are put together, and how big it would be."""

import numpy as np

from malbp.kernels.arrays import NOWHERE
from malbp.models.milp.additions import add_cuts, add_rules, add_symmetry
from malbp.models.milp.constraints import add_paper
from malbp.models.milp.floor import add_floor_rules
from malbp.models.milp.heavy import add_heavy_rules
from malbp.models.milp.norms import Length
from malbp.models.milp.objectives import add_cycle_deviation, add_squared_loads, add_workers
from malbp.models.milp.timing import add_exact_times
from malbp.models.milp.tuning import MilpTuning
from malbp.models.milp.variables import Formulation
from malbp.models.structure import MOST_TASKS, Structure
from malbp.problem.assumptions import Assumption, require
from malbp.problem.errors import InputError, MethodError
from malbp.problem.features.heavy import HEAVY_RULES
from malbp.problem.messages import Message, Option
from malbp.search.method import try_the_hybrid
from malbp.search.obstacles.checks import obstacle
from malbp.search.problem import Problem

ASSUMES = Assumption.WORK_ADDS_UP | Assumption.IN_MILP


def add_feasibility(f: Formulation, break_symmetry: bool) -> None:
    """Add all that decides which plans are valid, and objective (2)."""
    add_paper(f)
    add_rules(f)
    line = f.structure.problem.line
    if line.has_floor_rules:
        add_floor_rules(f)
    if any(feature in HEAVY_RULES for feature in line.features):
        add_heavy_rules(f)
    add_cuts(f)
    if break_symmetry:
        add_symmetry(f)
    add_workers(f)


def add_deviation(f: Formulation, length: Length) -> None:
    """Add what objective (4) needs, unless it is there."""
    if f.model.component("spread") is None:
        add_squared_loads(f)
    if f.model.component("deviation") is None:
        add_exact_times(f)
        add_cycle_deviation(f, length)


def buildable(problem: Problem) -> Structure:
    """Return the structure of a problem whose model a user wants, or say why there is none."""
    for setting in ("cycle_time", "stations"):
        if getattr(problem.line, setting) is None:
            raise InputError(
                Message(f"the MILP needs the line's {setting}; give ", Option(setting))
            )
    require(problem.line, ASSUMES, "the MILP")
    structure = Structure(problem)
    if not structure.placeable:
        raise InputError(f"the line has no plan, and so no model: {obstacle(problem)}")
    check_size(problem)
    return structure


def check_size(problem: Problem) -> None:
    """Refuse a line whose model would not fit in a reasonable amount of memory."""
    if len(problem.ids) > MOST_TASKS or estimated_rows(Structure(problem)) > MilpTuning.most_rows:
        cause = (
            f"the MILP of this line of {len(problem.ids)} tasks is too big to build, at over "
            f"{MilpTuning.most_rows:,} constraints"
        )
        raise MethodError(try_the_hybrid(cause))


def estimated_rows(structure: Structure) -> int:
    """Return about how many constraints the whole model has. Long ones count as several."""
    products, slots, placements = len(structure.products), 0, 0
    line = structure.line
    floor_rules = (line.needs != NOWHERE).sum(axis=1) + np.diff(line.use_start) + (line.team > 1)
    for j, (tasks, crew) in enumerate(
        zip(structure.candidates, structure.crew_limits, strict=True)
    ):
        among = np.ix_(tasks, tasks)
        slots += crew * int(structure.unordered[among].sum()) * (2 * products + 1)
        slots += (crew + (structure.copies[j] > 1) * 2) * int(structure.may_share[among].sum()) * 2
        slots += int(structure.in_turn[among].sum()) * 7
        placements += len(tasks) * (crew + 3 * products + crew * len(structure.stations) // 10)
        placements += crew * int(floor_rules[tasks].sum()) + len(structure.rows)
    return slots + placements + 6 * products * int((structure.unordered | structure.in_turn).sum())
