"""The shared state, the population, the stall and the tuning ranges."""

import numpy as np
import pytest

from malbp.hybrid.stall import Stall
from malbp.hybrid.tuning import Range, Tuning
from malbp.search.budget import Budget
from tests.hybrid.states import PAIRS, plan, state_of
from tests.support import simple_line

LAYOUT = np.zeros((1, 3), dtype=np.int32)


def test_a_range_spans_its_factor_each_way_on_a_logarithmic_scale():
    assert [Range(6, 3).at(place) for place in (0, 0.5, 1)] == pytest.approx([2, 6, 18])


def test_state_scores_only_the_layouts_within_the_move_limit():
    today = plan("ab cd", "e f")
    state = state_of(PAIRS, current=today, max_moves=1)
    plans = plan("ab cd", "ef"), plan("ab", "cd ef")  # the second moves c and d
    ((point, _),) = state.scored(map(state.problem.to_layout, plans))
    assert point == (3, 0, 0)


def test_state_sums_the_work_after_and_before_each_task():
    line = simple_line({"a": 1, "b": 2, "c": 4}, {"b": "a", "c": "b"}, cycle_time=9, stations=1)
    assert [work.tolist() for work in state_of(line).work_around] == [[7, 6, 4], [1, 3, 7]]


def test_jobs_grow_with_the_run_but_not_beyond_a_part_of_its_budget():
    state = state_of(PAIRS, budget=Budget(evaluations=10**7))
    assert (state.job_steps, state.steps_left) == (Tuning.Engine.least_job, 6e7)
    state.steps = 2e7
    assert state.job_steps == 2e7 / Tuning.Engine.jobs
    state.steps = 1e12
    assert state.job_steps == 6e7 / Tuning.Engine.counted_jobs


def test_population_keeps_a_level_that_fewer_workers_dominate():
    population = state_of(PAIRS).population
    population.add([((3, 1.0, 1.0), LAYOUT), ((5, 2.0, 2.0), LAYOUT), ((5, 3.0, 3.0), LAYOUT)])
    assert (population.fewest, len(population.findings)) == (3, 1)
    assert population.known_from(4).tolist() == [[5, 2, 2]]
    assert [population.nearest_level(workers) for workers in (2, 4, 9)] == [3, 3, 5]


def test_population_tells_by_what_share_new_plans_enlarge_the_front():
    """Up to the corner (11, 11), the area grows from 1 to 36."""
    population = state_of(PAIRS).population
    gains = [population.add([((3, time, time), LAYOUT)]) for time in (10.0, 5.0, 7.0)]
    assert gains == pytest.approx([1, 35 / 36, 0])


def test_population_tells_what_each_level_adds_to_those_below():
    """Up to the corner (11, 11), the first level covers 1, and the third 35 more."""
    population = state_of(PAIRS).population
    population.add([((3, 10.0, 10.0), LAYOUT), ((5, 5.0, 5.0), LAYOUT)])
    assert population.additions(3) == pytest.approx([1 / 36, 0, 35 / 36])


def test_a_search_stalls_only_with_a_plan_and_long_after_its_last_progress():
    state = state_of(PAIRS, exact=False)
    stall, state.steps = Stall(state), 100 * Tuning.Steps.second
    assert not stall.is_reached
    state.population.add([((3, 0.0, 0.0), LAYOUT)])
    stall.note(0.6 * Tuning.Stall.progress)
    assert stall.is_reached
    stall.note(0.6 * Tuning.Stall.progress)  # small gains add up
    assert not stall.is_reached
    state.steps *= 1.01 * Tuning.Stall.patience
    assert stall.is_reached
