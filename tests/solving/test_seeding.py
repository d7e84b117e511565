"""Baselines that start from given plans, or from the MILP's."""

import pytest

from malbp import InputError, Plan, Status, solve
from malbp.examples import generate
from malbp.heuristics.baselines import decoder_pool
from malbp.study.indicators import share_found
from tests.support import simple_line

evolutionary = pytest.mark.parametrize("method", ["ga-de", "nsga2", "demo"])
MILP = {"seeds": "milp"}
LARGE = generate(60, seed=2, stations=8, max_workers=3, slack=0.6)
# The decoder fills the first station, so it misses the even plan.
SPARE = simple_line(dict.fromkeys("abcd", 2), cycle_time=6, stations=2)
EVEN = Plan([[["a", "b"]], [["c", "d"]]])


def points(result):
    return [plan.objectives for plan in result.plans]


@evolutionary
def test_a_seeded_run_breeds_from_its_seeds_and_ends_no_worse(method):
    """In so few evaluations a random population gets nowhere near the seed."""
    seed = solve(LARGE, method="ga-de", evaluations=3000).recommended
    options = {"method": method, "evaluations": 600, "parameters": {"population": 20}}
    alone, seeded = solve(LARGE, **options), solve(LARGE, warm_start=seed, **options)
    assert share_found(points(seeded), [seed.objectives], 1e-9) == 1
    own = [point for point in points(seeded) if point != seed.objectives]
    assert own and not set(own) & set(points(alone))
    [note] = seeded.notes
    assert f"{len(seeded.plans) - len(own)} came from the seeds and {len(own)} from its own" in note


@evolutionary
def test_a_seed_out_of_the_decoders_reach_is_kept_and_said_to_be(method):
    assert solve(SPARE, method=method, evaluations=300).recommended.load_std == 2
    result = solve(SPARE, method=method, evaluations=300, warm_start=EVEN)
    assert result.recommended.load_std == 0
    assert "For 1 of 1 seed, no keys were found" in result.notes[1]


@pytest.mark.parametrize("stations", [2, None])
def test_a_seed_that_leaves_nothing_to_search_for_is_still_credited(stations):
    line = SPARE.replace(stations=stations)
    result = solve(line, method="ga-de", goal="workers", evaluations=300, warm_start=EVEN)
    assert result.status is Status.OPTIMAL
    assert "1 came from the seeds and 0 from its own search" in result.notes[0]


def test_an_invalid_seed_changes_nothing_but_a_note():
    broken = Plan([[["a"]], [["zzz"]]])
    result = solve(LARGE, method="ga-de", evaluations=500, warm_start=broken)
    assert result.plans == solve(LARGE, method="ga-de", evaluations=500).plans
    assert "no seed that is a valid plan" in result.notes[0]


@pytest.mark.parametrize("settings", [{}, {"stations": None}, {"cycle_time": None}])
def test_milp_seeds_count_in_the_budget_repeat_and_lend_no_proof(settings):
    line = SPARE.replace(**settings)
    first, second = (
        solve(line, method="ga-de", evaluations=400, parameters=MILP, workers=2, threads=threads)
        for threads in (1, 2)
    )
    assert first.plans == second.plans and first.recommended.load_std == 0
    assert first.statistics.evaluations == second.statistics.evaluations <= 400
    assert "seeded with the MILP's optima" in first.notes[0]
    assert "front" not in first.proved


def test_an_unseeded_run_takes_no_seeds_from_its_own_earlier_searches(monkeypatch):
    """With the stations open, each search is handed the best plan so far."""
    taken, score = [], decoder_pool.DecoderPool.score_first

    def spy(pool, keys, scores, rows, seeds):
        taken.append(len(seeds))
        return score(pool, keys, scores, rows, seeds)

    monkeypatch.setattr(decoder_pool.DecoderPool, "score_first", spy)
    result = solve(generate(12).replace(stations=None), method="ga-de", evaluations=2000)
    assert result.plans and len(taken) > 2 and not any(taken)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sa", "warm_start": EVEN}, "sa is a baseline and cannot start from a plan"),
        ({"method": "ga-de", "current": EVEN}, "cannot count moves"),
        ({"method": "demo", "parameters": {"seeds": "dp"}}, "seeds must be none or milp"),
    ],
)
def test_what_cannot_be_a_seed_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(SPARE, **options)
