"""The DP's priced passes, which only larger lines reach unless they are forced."""

import dataclasses
import math
import random

import numpy as np
import pytest

from malbp import solve
from malbp.examples import generate
from malbp.models.dp.allowance import Allowance, OutOfStepsError
from malbp.models.dp.assembly import AssemblyTuning
from malbp.models.dp.chaining import chain_states
from malbp.models.dp.ends import EndTuning
from malbp.models.dp.priced import GapTuning, staircase_corners
from malbp.models.dp.prover import ListingTuning
from malbp.models.dp.search import FrontSearch, FrontTuning
from malbp.search.budget import Budget
from malbp.search.highs import LinearProgramme
from malbp.search.problem import Problem
from tests.brute_force import assert_same_points, true_front
from tests.models.agreement import (
    assert_agrees,
    assert_agrees_on_random_goal,
    scaled,
    with_identical_tasks,
    with_skewed_mix,
)
from tests.support import simple_line, tiny_line


def force_prices(monkeypatch, seed):
    """Skip the direct pass, start from the narrowest gaps, and vary the depth of the ends."""
    monkeypatch.setattr(FrontTuning, "direct_steps", 0)
    monkeypatch.setattr(FrontTuning, "listing_lead", 1e12)
    monkeypatch.setattr(ListingTuning, "turns", [(0, 1e12)] * (seed % 5 > 0))
    monkeypatch.setattr(GapTuning, "first_entries", 0)
    monkeypatch.setattr(AssemblyTuning, "narrow", (0.0, 0.1, 1.0)[seed % 3])


def varied_line(seed, tasks=13):
    """Return a line of several stations, with a kind of rule that changes with the seed."""
    rng = random.Random(seed)
    line = generate(
        tasks,
        seed=seed,
        products=rng.randint(1, 3),
        max_workers=rng.choice([2, 2, 3]),
        stations=rng.randint(tasks // 3, tasks // 2),
        cycle_rule=rng.choice(["average", "every-product"]),
        slack=rng.choice([0.05, 0.3]),
    )
    ids = [task.id for task in line.tasks]
    if seed % 4 == 1:
        crews = [rng.choice([1, 2, 3, 3]) for _ in range(line.stations)]
        return line.replace(max_workers=crews, apart=[rng.sample(ids, 2)], together=[ids[4:6]])
    if seed % 4 == 2:
        tasks = [
            dataclasses.replace(
                task,
                workers=1 + (rng.random() < 0.1),
                needs={"side": rng.choice("LR")} if rng.random() < 0.3 else {},
                uses=["hoist"] * (rng.random() < 0.2),
            )
            for task in line.tasks
        ]
        return line.replace(tasks=tasks)
    if seed % 4 == 3:
        return line.replace(cycle_rule="drift", drift=0.1 * line.cycle_time)
    return line


def front_of(line):
    result = solve(line, method="dp", explain=False)
    assert result.status in ("optimal", "infeasible")
    return result.plans


@pytest.mark.parametrize("seed", range(48))
def test_priced_front_matches_brute_force(monkeypatch, seed):
    force_prices(monkeypatch, seed)
    kinds = {"rules": seed % 2 == 1, "floor": seed % 4 < 2, "drift": seed % 5 == 0}
    line = tiny_line(7000 + seed, most_tasks=5, **kinds)
    assert_agrees(line, "dp", true_front(line))


@pytest.mark.parametrize("seed", range(24))
def test_priced_goals_and_limits_match_brute_force(monkeypatch, seed):
    """Also with many ties, a skewed mix, and times in other units."""
    force_prices(monkeypatch, seed)
    line = tiny_line(7100 + seed, most_tasks=5)
    line = (with_identical_tasks, with_skewed_mix)[seed % 2](line, seed)
    assert_agrees_on_random_goal(scaled(line, 1000.0 ** (seed // 8 - 1)), "dp", seed)


@pytest.mark.parametrize("seed", range(12))
def test_priced_front_matches_the_direct_one(monkeypatch, seed):
    """On these the bounds prune, and the ends meet with stations between them."""
    line = varied_line(seed)
    monkeypatch.setattr(FrontTuning, "direct_steps", math.inf)
    direct = [plan.objectives for plan in front_of(line)]
    force_prices(monkeypatch, seed)
    assert_same_points(front_of(line), direct)


def test_wrong_duals_lose_no_plan(monkeypatch):
    line, rng, honest = varied_line(0), np.random.default_rng(0), LinearProgramme.minimise
    direct = [plan.objectives for plan in front_of(line)]

    def garbled(programme, costs):
        optimum = honest(programme, costs)
        duals = optimum.duals * rng.uniform(0.5, 1.5, len(optimum.duals))
        return optimum._replace(cost=optimum.cost / 2, duals=duals)

    force_prices(monkeypatch, 0)
    monkeypatch.setattr(LinearProgramme, "minimise", garbled)
    assert_same_points(front_of(line), direct)


def test_sets_of_several_words(monkeypatch):
    rng = random.Random(0)
    times = {f"t{i}": rng.randint(3, 9) for i in range(70)}
    after = {f"t{i}": [f"t{i - 1 - i % 2}", f"t{i - 2}"][: 2 - i % 2] for i in range(2, 70)}
    line = simple_line(times, after, cycle_time=20, stations=24, max_workers=[2, 1, 1, 1, 1, 1] * 4)
    monkeypatch.setattr(FrontTuning, "direct_steps", math.inf)
    direct = [plan.objectives for plan in front_of(line)]
    force_prices(monkeypatch, 2)
    assert direct
    assert_same_points(front_of(line), direct)
    assert len(getattr(chain_states, "signatures", [None])) == 1  # none compiled on the clock


@pytest.mark.parametrize("steps", [10, 100, 1000])
def test_passes_that_take_turns_lose_nothing(monkeypatch, steps):
    line = varied_line(4)
    direct = [plan.objectives for plan in front_of(line)]
    monkeypatch.setattr(FrontTuning, "direct_steps", steps)
    monkeypatch.setattr(FrontTuning, "listing_lead", 0.01 * steps)
    assert_same_points(front_of(line), direct)


def test_a_priced_search_that_is_cut_short_says_so(monkeypatch):
    force_prices(monkeypatch, 0)
    line, whole = Problem(varied_line(0)).narrowed, Allowance(Budget().flag)
    workers = len(line.crew_limits) + 2
    assert list(FrontSearch(line, whole).discoveries(workers, list))
    for share in (0.01, 0.3, 0.9):
        search = FrontSearch(line, Allowance(Budget().flag, share * whole.steps_used))
        with pytest.raises(OutOfStepsError):
            list(search.discoveries(workers, list))


def test_an_end_that_is_too_dear_to_extend_is_left_as_it_was(monkeypatch):
    line = varied_line(4)
    direct = [plan.objectives for plan in front_of(line)]
    force_prices(monkeypatch, 2)
    monkeypatch.setattr(AssemblyTuning, "end_steps", 0)
    monkeypatch.setattr(AssemblyTuning, "least_steps", EndTuning.station_steps + 300)
    assert_same_points(front_of(line), direct)


def test_corners_of_a_staircase():
    """A dominated pair adds none, and nothing lies below a load_std of 0."""
    corners = staircase_corners([(2, 5), (0, 9), (3, 6), (4, 1)], workers=2, cycle_time=10)
    assert corners == pytest.approx(np.array([[8, 9], [32, 5], [math.inf, 1]]))
