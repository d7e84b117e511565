"""Search states for testing one part of the hybrid on its own."""

import numpy as np

from malbp import Plan, evaluate
from malbp.hybrid.state import Parameters, SearchState
from malbp.problem.goal import Goal
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from malbp.search.session import quick_findings
from tests.support import simple_line

# 18 units of work at a cycle time of 6: three workers must do ab, cd and ef, in any order.
TIMES = dict(zip("abcdef", (5, 1, 4, 2, 3, 3), strict=True))
PAIRS = simple_line(TIMES, cycle_time=6, stations=2, max_workers=3)


def plan(*stations):
    """Return a plan from text such as "ab c", which is a station with two workers."""
    return Plan([[list(tasks) for tasks in crew.split()] for crew in stations])


def state_of(line, *starts, goal=None, budget=None, current=None, max_moves=None, **parameters):
    problem = Problem(line, goal or Goal(), current, max_moves, starts)
    findings = quick_findings(problem)
    return SearchState(problem, budget or Budget(), findings, Parameters(**parameters))


def run_jobs(state, new_job, count):
    """Run an operator alone, as the engine would. Return its points, each checked."""
    points = []
    for number in range(count):
        outcome = new_job(np.random.default_rng(number)).run()
        points += checked(state, outcome.plans)
        state.population.add(outcome.plans)
        state.steps += outcome.steps
        if outcome.then:
            outcome.then()
    return points


def checked(state, plans):
    for point, layout in plans:
        evaluation = evaluate(state.problem.line, state.problem.to_plan(layout))
        assert evaluation.valid
        assert np.allclose(evaluation.objectives, point, atol=1e-6)
    return [point for point, _ in plans]
