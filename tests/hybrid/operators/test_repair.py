import pytest

from malbp.hybrid.operators.construction import Construction
from malbp.hybrid.operators.repair import Repair
from malbp.hybrid.tuning import Tuning
from tests.hybrid.states import PAIRS, plan, run_jobs, state_of


def test_repair_mends_todays_plan_within_the_move_limit():
    """One worker has 7 units of work. With b at the other station, all fit."""
    today = plan("a", "bcd ef")
    state = state_of(PAIRS.replace(max_workers=2), current=today, max_moves=1)
    assert not state.population.levels
    run_jobs(state, Repair(Construction(state)).repair, 1)
    assert state.population.fewest is not None
    for _, layout in state.findings.entries():
        assert len(state.problem.to_plan(layout).moves_from(today)) <= 1


@pytest.mark.parametrize("kind", ["_squeeze", "_from_longer_cycle"])
def test_each_kind_of_repair_saves_a_worker(kind):
    state = state_of(PAIRS, plan("ac", "b"))  # not valid, and never asked for here
    state.population.add(state.scored([state.problem.to_layout(plan("a bd c", "ef"))]))
    construction = Construction(state)
    new_job = getattr(Repair(construction), kind)
    assert (3, 0, 0) in run_jobs(state, lambda draws: new_job(3, draws), 3)
    assert construction.spent[3] > 0


def test_a_repair_that_fails_leaves_a_near_miss_to_go_on_from(monkeypatch):
    """No three workers can share this work at a cycle time of 5.9."""
    state = state_of(PAIRS.replace(cycle_time=5.9))
    state.population.add(state.scored([state.problem.to_layout(plan("a bc", "de f"))]))
    state.regime = state.regime._replace(squeeze=0)
    monkeypatch.setattr(Tuning.Repair, "from_miss", 1)
    repair, starts = Repair(Construction(state)), []
    from_layout = repair._from_layout
    repair._from_layout = lambda start, *rest: starts.append(start) or from_layout(start, *rest)
    assert run_jobs(state, repair.repair, 2) == []
    assert state.problem.to_plan(starts[-1]).workers == 3
