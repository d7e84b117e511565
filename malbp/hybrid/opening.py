"""The hybrid's beams alone, which compile soonest and often meet the quick bound on workers."""

import math
import threading
from itertools import count

import numpy as np

from malbp.heuristics.beam import search as beam
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.state import Parameters, SearchState
from malbp.kernels.scoring import objectives
from malbp.search.budget import Budget
from malbp.search.findings import Findings
from malbp.search.method import Opening
from malbp.search.problem import Problem, trivial_problem

_compiled = threading.Event()


def search(problem: Problem, budget: Budget, findings: Findings, _: object) -> None:
    state = SearchState(problem, budget, findings, Parameters())
    construction, numbers = Construction(state), count()
    while not budget.exhausted and not findings.settled and construction.target >= state.bound:
        outcome = construction.construct(np.random.default_rng([budget.seed, next(numbers)])).run()
        state.population.add(outcome.plans)
        state.steps += outcome.steps
        if outcome.then:
            outcome.then()
        budget.spend(math.ceil(outcome.steps / state.tasks))


def warm_up() -> None:
    beam.warm_up()
    objectives(trivial_problem().arrays, np.zeros((1, 3), dtype=np.int32))
    _compiled.set()


OPENING = Opening(search, _compiled.is_set)
