"""The few plans that really differ."""

import random
from dataclasses import replace

import pytest

from malbp import Result, ScoredPlan, Status
from malbp.problem.goal import Goal
from malbp.problem.result import Settings
from malbp.report.figures import Figures
from malbp.report.short_list import ShortListTuning, short_list
from tests.report.plans import FITTING, OVERRUNNING, UNEVEN, result_of

# Figures on a line with a cycle time of 10 and two stations.
FIRST = Figures(
    workers=20,
    load_std=1,
    cycle_deviation=8,
    efficiency=0.9,
    waiting=3,
    handoffs=2,
    heaviest_load=9,
    slowest_station=13,
    moves=9,
    pulse_takt=12,
)


def choices(*changes, line=UNEVEN):
    """Return the short list of a front in which each later plan is the first with some changes."""
    front = [FIRST, *(replace(FIRST, **change) for change in changes)]
    plans = [ScoredPlan([[["a"]] * (plan.workers - 1), [["c"]]], 0, 0) for plan in front]
    return short_list(Result(line=line, status=Status.FEASIBLE, plans=plans), front)


def test_short_list_names_the_gain_and_the_price():
    """All figures are the evaluator's."""
    first, second = short_list(result_of(UNEVEN, OVERRUNNING, FITTING))
    assert (first.number, first.label) == (1, "Recommended")
    assert (second.number, second.label) == (2, "No overruns, with 1 more worker")
    assert second.detail == (
        "Every product keeps to 10 min at every station, "
        "but with less even loads and stations further from the cycle time."
    )


@pytest.mark.parametrize(
    ("change", "label"),
    [
        ({"pulse_takt": 11.5}, "Faster on a pulse line"),
        ({"pulse_takt": None}, "No overruns"),
        ({"waiting": 2}, "Less waiting"),
        ({"cycle_deviation": 7}, "Closer to the cycle time"),
        ({"load_std": 0.5, "workers": 22}, "More even loads, with 2 more workers"),
        ({"pulse_takt": 11.9, "waiting": 2.8, "cycle_deviation": 7.5}, None),
        ({"load_std": 0, "workers": 23}, None),
        ({"cycle_deviation": 1, "waiting": 9}, None),
    ],
)
def test_short_list_takes_only_a_clear_gain_for_few_more_workers(change, label):
    assert [choice.label for choice in choices(change)[1:]] == [label] * bool(label)


def test_short_list_leaves_out_a_plan_that_is_like_one_already_listed():
    """Plan 3 waits least, but hardly less than plan 2, which is there for its takt."""
    listed = choices({"pulse_takt": 11, "waiting": 1}, {"waiting": 0.9})
    assert [choice.number for choice in listed] == [1, 2]


def test_short_list_knows_moves_and_conveyors():
    """Moves count in a rebalance, and the pulse does not count under the drift rule."""
    moved = choices({"moves": 1})[1]
    assert (moved.label, moved.detail) == ("Fewer moves", "It moves 1 task instead of 9.")
    assert len(choices({"pulse_takt": None}, line=UNEVEN.replace(drift=4))) == 1


def test_short_list_has_at_most_five_plans_and_no_label_twice():
    rng = random.Random(0)
    names = ("load_std", "cycle_deviation", "waiting", "pulse_takt")
    lengths = set()
    for _ in range(30):
        changes = [
            {"workers": 20 + k // 3} | {n: getattr(FIRST, n) * rng.uniform(0.5, 1.5) for n in names}
            for k in range(12)
        ]
        listed = choices(*changes)
        assert len({c.number for c in listed}) == len({c.label for c in listed}) == len(listed)
        lengths.add(len(listed))
    assert max(lengths) == 5


def test_short_list_of_a_huge_front_looks_at_both_ends(monkeypatch):
    monkeypatch.setattr(ShortListTuning, "most_timed_tasks", 6)
    listed = choices({"waiting": 0}, {}, {}, {}, {"waiting": 1})
    assert [choice.number for choice in listed] == [1, 6]


def test_short_list_of_no_plan_and_of_another_goal():
    assert short_list(Result(line=UNEVEN, status=Status.UNKNOWN)) == []
    [only] = short_list(result_of(UNEVEN, FITTING, settings=Settings(goal=Goal("workers"))))
    assert only.label == "Best found"
