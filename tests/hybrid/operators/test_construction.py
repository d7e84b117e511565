"""The beam's jobs for a first plan and for fewer workers, and its guidance."""

import dataclasses

import numpy as np
import pytest

from malbp.heuristics.beam.dive import BeamSettings
from malbp.hybrid.evolution.recipes import Recipe
from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.operators.guided_beam import GuidedBeam
from malbp.hybrid.tuning import Tuning
from malbp.search.budget import Budget
from tests.hybrid.states import PAIRS, checked, plan, run_jobs, state_of
from tests.support import simple_line

WASTEFUL = plan("a b c", "d e f")
RECIPE = Recipe(*[0.5] * len(Recipe._fields))


@pytest.mark.parametrize("starts", [(), (WASTEFUL,)])
def test_construction_reaches_the_fewest_workers_and_then_asks_for_no_effort(starts):
    construction = Construction(state := state_of(PAIRS, *starts))
    assert construction.boost > 0
    for _ in range(4):
        if construction.boost:
            run_jobs(state, construction.construct, 1)
    assert (state.population.fewest, construction.boost) == (3, 0)


def test_effort_in_vain_widens_the_beams_and_lowers_their_share():
    construction = Construction(state_of(PAIRS, WASTEFUL))

    def steps():
        return construction.draw_beam(5, np.random.default_rng(0)).settings.steps

    first, boost = steps(), construction.boost
    construction.spent[5] = Tuning.plain.patience * 6**2
    assert steps() > first
    assert construction.boost == pytest.approx(boost / 2)


def test_fewer_workers_are_sought_mostly_early_in_a_run():
    state = state_of(PAIRS, WASTEFUL, budget=Budget(evaluations=100))
    construction = Construction(state)
    assert construction.boost == Tuning.plain.early_boost
    state.steps, state.budget.spent = 90 * 6, 90
    assert construction.boost == Tuning.plain.late_boost


def test_the_regime_follows_the_kind_of_line(monkeypatch):
    tasks = [dataclasses.replace(task, uses=["hoist"] * (task.id < "c")) for task in PAIRS.tasks]
    assert Construction(state_of(PAIRS.replace(tasks=tasks))).regime == Tuning.floor
    construction = Construction(state_of(PAIRS, WASTEFUL))
    assert construction.regime == Tuning.plain
    monkeypatch.setattr(Tuning, "long_stations", 1)
    monkeypatch.setattr(Tuning, "long_idle", 2.5)  # the plan has 3 cycles
    assert construction.regime[:2] == Tuning.long_shares


@pytest.mark.parametrize("backwards", [False, True])
def test_a_guided_beam_gives_plans_of_the_line_itself_from_either_end(backwards):
    """The chain can only be cut into ab, cd and ef."""
    after = dict(zip("bcdef", "abcde", strict=True))
    times = {task.id: task.times["A"] for task in PAIRS.tasks}
    state = state_of(simple_line(times, after, cycle_time=6, stations=3))
    beam = GuidedBeam(BeamSettings(workers=3), RECIPE, backwards)
    built = beam.run(state, state.line, np.random.default_rng(0))
    assert checked(state, state.scored(built.layouts)) == [(3, 0, 0)]
    assert state.problem.to_plan(built.layouts[0]) == plan("ab", "cd", "ef")


def test_guidance_puts_first_the_task_with_most_work_behind_it_and_then_the_longer():
    line = simple_line({"a": 1, "b": 1, "c": 2, "d": 5}, {"d": "a"}, cycle_time=9, stations=1)
    state, beam = state_of(line), GuidedBeam(BeamSettings(workers=1), RECIPE, False)
    following, draws = state.work_around[0], np.random.default_rng(0)
    guidance = beam.guidance(state.line, state.regime, following, np.ones(1), draws)
    priority = dict(zip(state.problem.ids, guidance.priority, strict=True))
    assert priority["a"] > priority["c"] > priority["b"]
