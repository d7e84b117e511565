"""`hybrid` and `auto`."""

from functools import partial

import numpy as np

from malbp.budget import Budget
from malbp.findings import Findings
from malbp.heuristics.beam.search import Recipe
from malbp.hybrid.engine import Engine
from malbp.hybrid.workshop import Parameters, Workshop
from malbp.line import Line, Task
from malbp.methods import Method
from malbp.models.dp import driver as dp
from malbp.problem import Problem


def search(
    problem: Problem, budget: Budget, findings: Findings, parameters: Parameters, milp_seeds: bool
) -> None:
    with budget.part(evaluations=budget.evaluations and int(budget.evaluations_left)) as own:
        Engine(Workshop(problem, own, findings, parameters), milp_seeds).run()


def warm_up() -> None:
    line = Line(tasks=[Task("a", {"A": 1})], products={"A": 1}, cycle_time=1, stations=1)
    problem, draws = Problem(line), np.random.default_rng(0)
    shop = Workshop(problem, Budget(), Findings(problem), Parameters())
    shop.score(shop.beam(shop.whole, Recipe(workers=1), 1.0, False, draws).layouts[0], draws)
    dp.warm_up()


HYBRID = Method(search=partial(search, milp_seeds=True), parameters=Parameters, warm_up=warm_up)
# Where the MILP could give seeds, the DP gives the whole front far sooner, so auto skips them.
AUTO = Method(search=partial(search, milp_seeds=False), parameters=Parameters, warm_up=warm_up)
