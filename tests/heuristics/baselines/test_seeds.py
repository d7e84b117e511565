"""From plans to keys, held against the compiled decoder."""

import numpy as np
import pytest

from malbp import Plan, evaluate
from malbp.examples import generate
from malbp.heuristics.baselines import decoder as d
from malbp.heuristics.baselines.seeds import encode
from malbp.search.budget import Budget
from malbp.search.problem import Problem
from tests.heuristics.baselines.test_decoder import decoded
from tests.support import simple_line


def seed_of(problem, plan):
    point = evaluate(problem.line, plan).objectives
    return encode(problem.arrays, problem.to_layout(plan), point, Budget())


def decodes_to(problem, keys, plan):
    """Whether some fall of the ties gives the plan. A lone worker's order does not count."""

    def crews(plan):
        return [set(crew if crew[1:] else map(frozenset, crew)) for crew in plan.stations]

    decoder = d.new_decoder(problem.arrays)
    layouts = (decoded(problem, keys, draw, decoder)[0] for draw in range(2000))
    return any(crews(problem.to_plan(layout)) == crews(plan) for layout in layouts)


@pytest.mark.parametrize("rule", ["average", "every-product"])
def test_every_plan_that_the_decoder_makes_is_encoded_to_keys_that_give_it_again(rule):
    rng, plans = np.random.default_rng(0), 0
    for seed in range(12):
        problem = Problem(generate(10, seed=seed, stations=3, max_workers=3, cycle_rule=rule))
        upper = d.upper_keys(problem.arrays)
        for draw in range(25):
            layout, scores = decoded(problem, rng.random(len(upper)) * upper, draw)
            if scores[d.PLAN_WORKERS]:
                plan, plans = problem.to_plan(layout), plans + 1
                keys, point = seed_of(problem, plan)
                assert point == pytest.approx(d.plan_point(scores))
                assert decodes_to(problem, keys, plan)
    assert plans >= 50


def test_a_lone_worker_starts_with_a_task_that_closes_the_station_before():
    """After a, only c does not fit, so it must come before b."""
    problem = Problem(simple_line({"a": 4, "b": 1, "c": 3}, cycle_time=6, stations=2))
    plan = Plan([[["a"]], [["b", "c"]]])
    keys, point = seed_of(problem, plan)
    assert point and decodes_to(problem, keys, plan)


@pytest.mark.parametrize(
    "stations",
    [
        [[["a"]], [["b", "c", "d"]]],  # the first station has room for any task
        [[["a", "b", "c"], ["d"]]],  # c would go to the colleague, who is free sooner
    ],
)
def test_a_plan_that_the_decoder_cannot_make_is_not_said_to_be_reached(stations):
    times = dict.fromkeys("abcd", 2)
    problem = Problem(simple_line(times, cycle_time=6, stations=len(stations), max_workers=2))
    keys, point = seed_of(problem, Plan(stations))
    assert point is None
    assert np.ceil(keys[4:]).tolist() == [len(crew) for crew in stations]
