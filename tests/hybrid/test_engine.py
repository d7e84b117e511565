"""Which operators get the effort."""

import pytest

from malbp.examples import generate
from malbp.hybrid.engine import Engine
from malbp.hybrid.tuning import Tuning
from malbp.problem.goal import Goal
from malbp.search.budget import Budget
from tests.hybrid.states import PAIRS, plan, state_of

BEST, WASTEFUL = plan("ab cd", "ef"), plan("ab cd", "e f")


@pytest.mark.parametrize(
    ("starts", "parameters", "names"),
    [
        ((), {}, "construct repair prove"),
        ((WASTEFUL,), {"exact": False}, "construct repair rebuild anneal"),
        ((WASTEFUL,), {"local_search": False}, "construct prove rebuild"),
        ((BEST,), {}, "prove rebuild anneal"),
    ],
)
def test_engine_runs_only_the_operators_that_have_something_to_do(starts, parameters, names):
    engine = Engine(state_of(PAIRS, *starts, **parameters), milp_seeds=False)
    assert [operator.name for operator, _ in engine._shares()] == names.split()


def test_engine_spends_little_on_the_front_if_only_workers_are_asked_for():
    engine = Engine(state_of(PAIRS, WASTEFUL, goal=Goal("workers")), milp_seeds=False)
    shares = {operator.name: share for operator, share in engine._shares()}
    assert shares["anneal"] + shares["rebuild"] < 0.1 * shares["construct"]


def test_engine_gives_each_operator_its_share_of_the_steps():
    line = generate(40, seed=1, slack=0.3)
    engine = Engine(state_of(line, budget=Budget(evaluations=300_000), exact=False), False)
    steps = {}
    for operator in (engine.anneal, engine.rebuild):

        def counted(draws, name=operator.name, new_job=operator.new_job):
            job = new_job(draws)

            def run():
                outcome = job.run()
                steps[name] = steps.get(name, 0) + outcome.steps
                return outcome

            return job._replace(run=run)

        operator.new_job = counted
    engine.run()
    wanted = Tuning.Engine.anneal / Tuning.Engine.rebuild
    assert steps["anneal"] / steps["rebuild"] == pytest.approx(wanted, rel=0.3)
