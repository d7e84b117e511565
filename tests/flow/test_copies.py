"""Copies, turns and unattended time in the simulator."""

import importlib
import os
import random
from itertools import permutations

import pytest

from malbp import InputError, Plan, evaluate, simulate
from malbp.flow.rate import rate_summary
from malbp.io.saved.line_json import line_to_json
from tests.flow import plain
from tests.support import DATA, needs_data, random_plan, tiny_line

LINES = int(os.environ.get("MALBP_TINY_LINES", "20"))
ROUNDS = 840  # of which half is a whole number of periods, for circuits of up to seven rounds


def copied(times, copies, **settings):
    return plain.line_of(times, stations=len(copies), copies=copies, **settings)


@needs_data
def test_the_independent_simulator_agrees(monkeypatch):
    monkeypatch.syspath_prepend(DATA)
    judge = importlib.import_module("check_flow")
    for seed in range(LINES):
        rng, line = random.Random(seed), tiny_line(seed, most_tasks=12, floor=seed % 2, heavy=True)
        line = line.replace(stations=4, max_workers=3, copies=1, station_limits={})
        plan = Plan([crew for crew in random_plan(line, seed).station_values if crew.tasks])
        copies = [rng.choice([1, 1, 2, 3]) for _ in plan.stations]
        line = line.replace(stations=len(copies), copies=copies)
        spans = judge.station_times(line_to_json(line), plan.stations, plan.turns)
        sequence, buffers = rng.choices(list(line.products), k=rng.randint(1, 4)), seed % 3
        pulse, free = (
            simulate(line, plan, flow=flow, sequence=sequence, buffers=buffers).takt
            for flow in ("pulse", "free")
        )
        assert pulse == pytest.approx(judge.pulse_takt(spans, sequence, copies, ROUNDS)), seed
        # At a near tie, the judge's plain run needs far longer to settle.
        runs = (judge.free_takt(spans, sequence, buffers, n * ROUNDS, copies) for n in (1, 50))
        assert any(free == pytest.approx(takt) for takt in runs), seed


@pytest.mark.parametrize("seed", range(15))
def test_the_figures_are_those_of_a_long_run(seed):
    times, sequence = plain.random_times(seed, most_stations=4, most_units=4)
    copies, buffers = random.Random(seed).choices([1, 2, 3], k=len(times)), seed % 2
    line, plan = copied(times, copies, cycle_time=6)
    _, left = plain.free_run(times, sequence * ROUNDS, buffers, copies)
    half = len(left) // 2
    for flow in ("pulse", "free"):
        options = {"flow": flow, "sequence": sequence, "buffers": buffers}
        fixed = simulate(line, plan, **options)
        varied = simulate(line, plan, variation=1e-7, units=1000, **options)
        assert varied.takt == pytest.approx(fixed.takt, rel=0.005)
        for station, built in zip(fixed.stations, copies, strict=True):
            assert station.busy * fixed.takt * built == pytest.approx(station.mean_time)
    assert fixed.takt == pytest.approx((left[-1][0] - left[-1 - half][0]) / half)


@pytest.mark.parametrize("flow", ["pulse", "free"])
@pytest.mark.parametrize("variation", [0, 0.1])
def test_a_copied_station_sets_the_pace_and_has_a_unit_in_each_copy(flow, variation):
    line, plan = copied([{"A": 4}, {"A": 18}, {"A": 2}], [1, 2, 1], cycle_time=10)
    run = simulate(line, plan, flow=flow, variation=variation, units=1000)
    assert (run.bottleneck, run.holds_cycle_time, run.plan.workers) == (2, True, 4)
    assert run.takt == pytest.approx(9, rel=variation)
    visits = {visit.unit: visit for visit in run.trace.visits if visit.station == 2}
    for unit in sorted(visits)[2:]:
        assert sum(visits[unit - 2][3:6]) <= visits[unit].start + 1e-6


def test_a_copy_that_always_gets_the_heavy_product_holds_up_the_line():
    """The mean of 28 and 12 fits two cycles, but in the order A, B one copy has every A."""
    line, plan = copied([{"A": 28, "B": 12}], [2], cycle_time=10)
    rate = rate_summary(line, evaluate(line, plan))
    assert (rate.pulse_takt, rate.free_takt, rate.drift, rate.buffers) == (14, 14, None, None)
    assert rate.overruns == (("A", 1, 14),)
    assert simulate(line, plan, flow="free", sequence="A,A,B,B").takt == 10


def test_the_buffers_that_a_summary_advises_hold_the_cycle_time():
    times = [{"A": 13, "B": 7}, {"A": 19, "B": 19}, {"A": 13, "B": 7}]
    line, plan = copied(times, [1, 2, 1], cycle_time=10)
    rate = rate_summary(line, evaluate(line, plan))
    assert rate.free_takt > 10
    assert simulate(line, plan, flow="free", buffers=rate.buffers).holds_cycle_time


def test_copies_are_refused_on_a_conveyor():
    line, plan = copied([{"A": 18}], [2], cycle_time=10)
    with pytest.raises(InputError, match="do not go with a conveyor"):
        simulate(line, plan, flow="conveyor")


@pytest.mark.parametrize("flow", ["pulse", "free"])
def test_the_best_order_is_that_of_enumeration(flow):
    times = [{"A": 9, "B": 6, "C": 11}, {"A": 28, "B": 12, "C": 17}, {"A": 7, "B": 12, "C": 8}]
    line, plan = copied(times, [1, 2, 1], cycle_time=10)
    search = simulate(line, plan, flow=flow, orders={"A": 2, "B": 2, "C": 1}).search
    takts = [simulate(line, plan, flow=flow, sequence=o).takt for o in set(permutations("AABBC"))]
    assert search.proved and search.found == pytest.approx(min(takts)) and min(takts) < max(takts)


def test_a_long_order_shares_the_heavy_units_among_the_copies():
    line, plan = copied([{"A": 28, "B": 12}], [2], cycle_time=10)
    search = simulate(line, plan, flow="free", orders={"A": 20, "B": 20}).search
    assert (search.level, search.found, search.proved) == (14, 10, True)
