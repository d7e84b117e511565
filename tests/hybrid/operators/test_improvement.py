"""The jobs for the front: anneal, rebuild and recombine."""

from functools import partial

import numpy as np
import pytest

from malbp.examples import generate
from malbp.hybrid.job import Outcome
from malbp.hybrid.operators.improvement import anneal_plan, draw_window, rebuild_plan
from malbp.hybrid.operators.recombination import Recombination
from malbp.hybrid.tuning import Tuning
from tests.brute_force import assert_same_points, true_front
from tests.hybrid.states import TIMES, plan, run_jobs, state_of
from tests.support import simple_line


@pytest.mark.parametrize(("operator", "local_search"), [(anneal_plan, True), (rebuild_plan, False)])
def test_each_operator_alone_finds_the_true_front_from_a_poor_plan(operator, local_search):
    """With no local search, a rebuild is the beam alone."""
    line = simple_line(TIMES, {"b": "a", "f": "c"}, cycle_time=8, stations=2, max_workers=2)
    state = state_of(line, plan("ab c", "def"), local_search=local_search)
    run_jobs(state, partial(operator, state), 25)
    assert_same_points(state.findings.checked_plans(), true_front(line))


def test_windows_lie_within_the_line_and_are_often_all_of_it():
    state, draws = state_of(generate(200, seed=1)), np.random.default_rng(0)
    windows = [draw_window(state, draws) for _ in range(300)]
    assert all(first >= 0 and first + 3 <= end <= state.stations for first, end in windows)
    assert 100 < windows.count((0, state.stations)) < 250


@pytest.mark.parametrize("evolution", [True, False])
def test_recombination_joins_the_better_station_of_each_parent(evolution, monkeypatch):
    """Each parent has one station with loads of 3 and 3, and one with 4 and 2."""
    monkeypatch.setattr(Tuning.Crossover, "new_plans", 2)
    times = dict(zip("abcdefgh", (2, 2, 1, 1) * 2, strict=True))
    line = simple_line(times, cycle_time=4, stations=2, max_workers=2)
    state = state_of(line, evolution=evolution)
    parents = plan("ac bd", "ef gh"), plan("ab cd", "eg fh")
    scored, recombination = (
        state.scored(map(state.problem.to_layout, parents)),
        Recombination(state),
    )
    state.population.add(scored)
    recombination.note(Outcome(0, scored))
    assert recombination.ready == evolution
    if evolution:
        assert (4, 0, 2) in run_jobs(state, recombination.recombine, 1)
        assert not recombination.ready
