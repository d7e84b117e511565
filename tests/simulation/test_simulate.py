import dataclasses
import math
from collections import Counter

import pytest

from malbp import InputError, Line, Plan, Task, evaluate, simulate, solve
from malbp.flow.rate import rate_summary
from malbp.simulation.orders import ordered_units
from tests.flow import plain
from tests.support import simple_line, tiny_line

LINE, PLAN = plain.line_of(
    [{"A": 12, "B": 8}, {"A": 13, "B": 6}], {"A": 20, "B": 30}, cycle_time=10, unit="min"
)


def test_a_plan_solved_under_the_rule_for_a_flow_holds_the_cycle_time_in_that_flow():
    """Pulse needs every-product, a conveyor its drift, and B buffers a drift of B cycles / 2."""
    held, broken_by_average = Counter(), Counter()
    for seed in range(60):
        line = tiny_line(seed, most_tasks=8, drift=True)
        buffers = seed % 3
        ruled = {
            "pulse": line.replace(cycle_rule="every-product"),
            "conveyor": line,
            "free": line.replace(drift=buffers * line.cycle_time / 2),
        }
        average = solve(line.replace(cycle_rule="average"), method="dp", explain=False).plans
        for flow, under_rule in ruled.items():
            options = {"flow": flow, "buffers": buffers, "sequence": line.sequence}
            for plan in solve(under_rule, method="dp", explain=False).plans:
                assert simulate(under_rule, plan, **options).holds_cycle_time, (seed, flow, plan)
                held[flow] += 1
            runs = (simulate(under_rule, plan, **options) for plan in average)
            broken_by_average[flow] += any(not run.holds_cycle_time for run in runs)
    assert min(held.values()) >= 50 and min(broken_by_average.values()) >= 3


@pytest.mark.parametrize("seed", range(30))
def test_the_drift_and_buffers_that_a_summary_advises_hold_the_cycle_time(seed):
    times, sequence = plain.random_times(seed, most_units=12)
    means = [sum(time[p] for p in sequence) / len(sequence) for time in times]
    times = [
        {p: 10 * t / (mean or 1) for p, t in time.items()}
        for time, mean in zip(times, means, strict=True)
    ]
    demand = {p: sequence.count(p) for p in times[0]}
    line, plan = plain.line_of(times, demand, cycle_time=10, sequence=sequence)
    if rate := rate_summary(line, evaluate(line, plan)):
        assert simulate(line, plan, flow="free", buffers=rate.buffers).holds_cycle_time
        assert simulate(line.replace(drift=rate.drift), plan, flow="conveyor").holds_cycle_time
        assert not simulate(
            line.replace(drift=rate.drift * 0.98), plan, flow="conveyor"
        ).holds_cycle_time


@pytest.mark.parametrize(
    ("unit", "hourly"), [("min", 6), ("seconds", 360), ("", None), ("ft", None)]
)
def test_units_an_hour_need_a_known_unit(unit, hourly):
    assert simulate(LINE.replace(unit=unit), PLAN, flow="conveyor").units_per_hour == hourly


def test_the_tasks_own_deviations_are_used_unless_a_variation_is_given():
    tasks = [Task("a", {"A": 2}, time_std={"A": 2}), Task("b", {"A": 2})]
    line, plan = Line(tasks=tasks, products={"A": 1}, cycle_time=3), Plan([[["a"]], [["b"]]])
    own = simulate(line, plan, flow="pulse")
    assert own.takt == pytest.approx(2 + 2 / math.e, rel=0.02)  # the mean of max(2, exponential)
    assert own.sampling.variation is None and "1 lack a standard deviation" in own.warnings[0]
    fixed = simulate(line, plan, flow="pulse", variation=0)
    assert (fixed.takt, fixed.sampling) == (2, None) and "not used" in fixed.warnings[0]


def test_a_broken_rule_is_said_and_the_plan_still_runs():
    line = simple_line({"a": 3, "b": 9}, {"b": "a"}, cycle_time=5)
    simulation = simulate(line, Plan([[["b"]], [["a"]]]), flow="free")
    assert simulation.takt == 9
    assert [w for w in simulation.warnings if "before its predecessor a" in w] == [
        *simulation.warnings
    ]
    assert simulation.warnings


@pytest.mark.parametrize(
    ("stations", "cause"),
    [([[["a"]]], "b is not assigned"), ([[["b", "a"]]], "comes up before"), ([], "not assigned")],
)
def test_a_plan_that_cannot_be_timed_is_refused(stations, cause):
    line = simple_line({"a": 3, "b": 9}, {"b": "a"}, cycle_time=5)
    with pytest.raises(InputError, match=f"cannot be run.*{cause}"):
        simulate(line, Plan(stations), flow="free")


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"flow": "pulse", "buffers": 2}, "buffers= is ignored"),
        ({"units": 500}, "units= is ignored"),
        ({"sequence": "A,B"}, "another mix: A 50%, B 50%"),
        ({"variation": 0.1, "units": 20}, "too short to trust its interval: give units=250"),
    ],
)
def test_what_is_ignored_or_assumed_is_said(options, warning):
    (said,) = simulate(LINE, PLAN, **{"flow": "free", **options}).warnings
    assert warning in said


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"flow": "paced"}, "pulse, free or conveyor"),
        ({"buffers": -1}, "buffers must be"),
        ({"units": 0}, "units must be"),
        ({"seed": -1}, "seed must be"),
        ({"variation": 20}, "such as 0.2"),
        ({"variation": math.nan}, "variation must be"),
        ({"sequence": ["A", "Z"]}, "'Z' is not a product"),
        ({"sequence": "level", "orders": 5}, "no other sequence"),
        ({"orders": 5000}, "1 to 1,000 units"),
        ({"orders": {"A": 1.5}}, "whole number"),
        ({"orders": {"Z": 1}}, "'Z' is not a product"),
        ({"orders": {"A": 0}}, "not 0"),
    ],
)
def test_a_bad_argument_is_named(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(LINE, PLAN, **{"flow": "free", **options})


@pytest.mark.parametrize(
    ("changes", "orders", "units"),
    [
        ({}, None, {"A": 2, "B": 3}),
        ({"products": {"A": 137, "B": 363}}, None, {"A": 137, "B": 363}),
        ({"products": {"A": 0.25, "B": 0.75}}, None, {"A": 1, "B": 3}),
        ({"sequence": ["B", "B", "A"]}, None, {"A": 1, "B": 2}),
        ({}, 9, {"A": 4, "B": 5}),
        ({}, {"B": 7}, {"B": 7}),
        ({}, ["B", "A", "B"], {"A": 1, "B": 2}),
    ],
)
def test_the_units_to_put_in_order(changes, orders, units):
    assert ordered_units(dataclasses.replace(LINE, **changes), orders) == units


def test_the_best_order_keeps_the_heavy_units_together_when_they_share_pulses():
    """A, A, B, B, B has pulses of 12, 13, 13, 8 and 8. Apart, each A spoils two pulses."""
    simulation = simulate(LINE, PLAN, flow="pulse", sequence="best")
    assert simulation.takt == simulation.search.found == pytest.approx(54 / 5)
    assert simulation.search.proved and simulation.search.level == pytest.approx(58 / 5)
