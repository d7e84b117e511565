import numpy as np
import pytest

from malbp import solve
from malbp.examples import generate
from malbp.heuristics.anneal.moves import Objective, Schedule
from malbp.hybrid.evolution.breeding import improved, mended
from tests.hybrid.states import PAIRS, checked, plan, state_of


def test_the_crossover_adds_offspring_that_beat_all_plans_of_the_same_anneal():
    line = generate(300, seed=1)
    start, least = solve(line, goal="workers", evaluations=3000).recommended, []
    for evolution in (False, True):
        state, heat = state_of(line, evolution=evolution), 0.1 * line.cycle_time
        objective = Objective(start.workers, start.workers, state.work / start.workers, 0, 0.1, 1)
        schedule = Schedule(3e5, heat, heat / 5, 0, state.stations, 1.0, False)
        layout, draws = state.problem.to_layout(start), np.random.default_rng(0)
        outcome = improved(state, layout, objective, schedule, np.empty((0, 3)), draws)
        points = checked(state, outcome.plans)
        least.append(min(0.1 * workers * std**2 + deviation for workers, std, deviation in points))
    assert least[True] < least[False]


@pytest.mark.parametrize(("cycle_time", "fault"), [(6, 0), (5, 0.4)])
def test_mending_ends_valid_or_with_the_least_overrun(cycle_time, fault):
    """At 5, the two stations overrun by at least 2 in all."""
    state = state_of(PAIRS.replace(cycle_time=cycle_time, max_workers=2))
    start, draws = state.problem.to_layout(plan("abc d", "ef")), np.random.default_rng(0)
    schedule = Schedule(2e4, 0.3, 0.1, 0, 2, 1.0, True)
    tried = mended(state, state.line, start, Objective(3, 3, 6), schedule, draws)
    assert tried.fault == pytest.approx(fault)
    assert set(checked(state, state.scored(tried.layouts))) == (set() if fault else {(3, 0, 0)})
