import numpy as np
import pytest

from malbp.hybrid.evolution.selection import at_any_level, breadth, draw_target
from malbp.hybrid.tuning import Tuning
from malbp.problem.goal import Goal
from tests.hybrid.states import PAIRS, plan, state_of

FOUR = plan("a bd c", "ef")


def targets(state, count=200):
    draws, drawn = np.random.default_rng(0), []
    for _ in range(count):
        drawn.append(draw_target(state, draws))
        state.population.effort[drawn[-1].level] += 1
    return drawn


def test_the_first_levels_get_falling_shares_and_both_ends_of_their_fronts_are_aimed_for():
    drawn, tuning = targets(state_of(PAIRS, FOUR)), Tuning.Selection
    four, five, six = ([target.level for target in drawn].count(level) for level in (4, 5, 6))
    empty = tuning.least_worth  # the levels above add nothing to the front
    assert five / four == pytest.approx(tuning.level_ratio * empty, rel=0.1)
    assert six / five == pytest.approx(tuning.level_ratio, rel=0.1)
    weights = [target.objective.per_deviation for target in drawn]
    assert (min(weights), 1 - max(weights)) == pytest.approx([tuning.least_weight] * 2)
    assert len(set(weights)) > 100


def test_the_recommended_plan_needs_only_even_loads_at_the_fewest_workers():
    drawn = targets(state_of(PAIRS, FOUR, goal=Goal("recommended")))
    aims = {
        (target.objective.workers, round(target.objective.per_deviation, 2)) for target in drawn
    }
    assert aims == {(4, 0)}


def test_a_weighted_goal_mostly_gets_its_own_weights():
    drawn = targets(state_of(PAIRS, FOUR, goal=Goal(weights=(1, 0, 1))))
    assert np.mean([target.objective.per_deviation > 0.99 for target in drawn]) > 0.6


def test_more_workers_are_tried_while_no_plan_keeps_the_goals_limits():
    state = state_of(PAIRS, goal=Goal(max_load_std=0.01))
    state.population.add(state.scored([state.problem.to_layout(FOUR)]))
    assert {target.objective.workers for target in targets(state)} == {4, 5}


def test_a_longer_run_turns_to_the_whole_front_and_to_levels_that_it_skips():
    state, draws = state_of(PAIRS, FOUR), np.random.default_rng(0)
    least, state.steps = breadth(state), 1e9
    assert (least, breadth(state)) == Tuning.Selection.breadth
    (target,) = targets(state, 1)
    assert {at_any_level(state, target, draws).objective.workers for _ in range(50)} == {4, 5, 6}
