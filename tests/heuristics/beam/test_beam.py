"""The beam on its own, with no guidance but the work placed."""

import numpy as np
import pytest

from malbp import Plan, evaluate
from malbp.heuristics.beam.dive import BeamSettings
from malbp.heuristics.beam.search import Guidance, build
from malbp.search.problem import Problem
from tests.brute_force import valid_plans
from tests.support import simple_line, tiny_line

THOROUGH = {"steps": 1e6, "dives": 3, "dive_steps": 3000, "yields": True, "every_order": True}


def built(problem, greed=1.0, stopped=False, **settings):
    arrays, stop = problem.narrowed, np.array([stopped], dtype=np.uint8)
    values = greed * arrays.loads * arrays.team
    guidance = Guidance(np.zeros(len(values)), values, arrays.crew_limits.astype(float))
    result = build(arrays, BeamSettings(**settings), guidance, stop, 0)
    return result, [problem.to_plan(layout) for layout in result.layouts]


def tiny_lines():
    return [
        tiny_line(seed, rules=seed % 2, most_tasks=5, floor=seed % 3 == 0, drift=seed % 5 == 4)
        for seed in range(30)
    ]


def test_a_wide_beam_gives_only_valid_plans_and_the_fewest_workers():
    """Under plant rules, floor rules and drift too. A line with no plan gets none."""
    for line in tiny_lines():
        problem = Problem(line)
        if problem.most_workers < line.stations or not problem.windows.any(axis=1).all():
            continue
        _, plans = built(problem, workers=problem.most_workers, buckets=9, **THOROUGH)
        assert all(evaluate(line, plan).valid for plan in plans)
        fewest = min((plan.workers for plan in valid_plans(line)), default=None)
        assert (plans[0].workers if plans else None) == fewest


def test_a_wide_beam_finds_the_least_weighted_cost_for_its_workers():
    def cost(scored):
        return 0.1 * scored.workers * scored.load_std**2 + scored.cycle_deviation

    for line in filter(valid_plans, tiny_lines()):
        best = min(valid_plans(line), key=cost)
        weights = {
            "per_spread": 0.1,
            "per_deviation": 1.0,
            "workers": best.workers,
            "exactly": True,
        }
        _, (first, *_) = built(Problem(line), greed=0.0, buckets=9, **weights, **THOROUGH)
        assert cost(evaluate(line, first)) == pytest.approx(cost(best), abs=1e-6)


def test_a_beam_that_dies_out_or_is_stopped_tells_how_much_work_it_placed():
    """In this chain b fits beside neither a nor c, so the second station is left too much."""
    times, after = {"a": 4, "b": 3, "c": 4}, {"b": "a", "c": "b"}
    problem = Problem(simple_line(times, after, cycle_time=6, stations=3))
    assert built(problem, workers=3)[0].progress == 1
    assert built(problem, workers=3, stopped=True)[0][:2] == ([], 0)
    line = simple_line({"z": 6, **times}, {"a": "z", **after}, cycle_time=6, stations=3)
    arrays = Problem(line).arrays
    guidance, stop = Guidance(np.zeros(4), arrays.loads, np.ones(3)), np.zeros(1, dtype=np.uint8)
    assert build(arrays, BeamSettings(workers=3), guidance, stop, 0)[:2] == ([], 6 / 17)


@pytest.mark.parametrize(("max_moves", "workers"), [(0, 3), (1, 2)])
def test_a_beam_keeps_the_move_limit(max_moves, workers):
    """Two workers will do only if one of the first station's tasks joins c."""
    line = simple_line({"a": 4, "b": 3, "c": 2}, cycle_time=5, stations=2, max_workers=2)
    today = Plan([[["a"], ["b"]], [["c"]]])
    _, plans = built(Problem(line, current=today, max_moves=max_moves), workers=3, **THOROUGH)
    assert plans[0].workers == workers
    assert all(len(plan.moves_from(today)) <= max_moves for plan in plans)


def test_the_narrowest_beam_takes_little_longer_for_any_crew_limit():
    """It once dived for every size of crew, and took minutes at a limit of 100."""
    times, steps = {f"t{number}": 9 for number in range(240)}, []
    for limit in (8, 80):
        line = simple_line(dict(list(times.items())[: 3 * limit]), cycle_time=9, stations=4)
        problem = Problem(line.replace(max_workers=limit))
        result, plans = built(problem, workers=3 * limit, dive_steps=40)
        assert plans[0].workers == 3 * limit
        steps.append(result.steps)
    assert steps[1] < 10 * steps[0]
