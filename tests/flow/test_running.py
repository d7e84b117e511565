import importlib
import math
import random

import pytest

from malbp import Line, Plan, Task, evaluate, simulate
from malbp.flow.movement import FLOWS
from malbp.flow.running import RunTuning
from malbp.io.saved.line_json import line_to_json
from tests.flow import plain
from tests.support import DATA, needs_data, random_plan, tiny_line


def run(times, flow, cycle_time=6, drift=None, **options):
    line, plan = plain.line_of(times, cycle_time=cycle_time)
    return simulate(line.replace(drift=drift), plan, flow=flow, **options)


def shares(simulation):
    return [share for s in simulation.stations for share in (s.busy, s.blocked, s.starved)]


@pytest.mark.parametrize("seed", range(25))
def test_fixed_times_give_the_figures_of_a_long_run(seed):
    times, sequence = plain.random_times(seed)
    assert run(times, "pulse", sequence=sequence).takt == pytest.approx(
        plain.pulse(times, sequence)
    )
    conveyor = run(times, "conveyor", drift=seed % 4, sequence=sequence)
    assert conveyor.overload == pytest.approx(
        plain.overload(times, sequence, 6, seed % 4), abs=1e-9
    )
    for station in conveyor.stations:
        assert station.busy == pytest.approx((station.mean_time - station.overload) / 6)
    buffers = (0, 0, 1, 3, 9)[seed % 5]
    free = run(times, "free", sequence=sequence, buffers=buffers)
    started, left = plain.free_run(times, sequence * 600, buffers)
    last = range(-len(sequence), 0)
    for j, station in enumerate(free.stations):
        starved = sum(started[n][j] - left[n - 1][j] for n in last) / len(sequence)
        assert station.starved * free.takt == pytest.approx(starved, abs=1e-6)
        assert station.busy * free.takt == pytest.approx(station.mean_time)


@needs_data
@pytest.mark.parametrize("seed", range(12))
def test_the_independent_simulator_agrees(seed, monkeypatch):
    monkeypatch.syspath_prepend(DATA)
    judge = importlib.import_module("check_flow")
    line = tiny_line(seed, most_tasks=14, floor=seed % 2, drift=True).replace(stations=4)
    plan = Plan([crew for crew in random_plan(line, seed).stations if crew])
    crews = [[list(tasks) for tasks in crew] for crew in plan.stations]
    spans, sequence = judge.station_times(line_to_json(line), crews), list(line.sequence)
    assert simulate(line, plan, flow="pulse").takt == pytest.approx(
        judge.pulse_takt(spans, sequence)
    )
    for buffers in (0, 2):
        takt = simulate(line, plan, flow="free", buffers=buffers).takt
        assert takt == pytest.approx(judge.free_takt(spans, sequence, buffers, rounds=400))
    overload = judge.conveyor_overload(spans, sequence, line.cycle_time, line.drift, rounds=400)
    assert simulate(line, plan, flow="conveyor").overload == pytest.approx(overload, abs=1e-9)


@pytest.mark.parametrize("flow", ["pulse", "free"])
def test_the_slow_station_blocks_those_before_it_and_starves_those_after(flow):
    simulation = run([{"A": 4}, {"A": 8}, {"A": 2}], flow)
    assert shares(simulation) == [0.5, 0.5, 0, 1, 0, 0, 0.25, 0, 0.75]
    assert (simulation.bottleneck, simulation.holds_cycle_time) == (2, False)


def test_a_buffer_that_takes_millions_of_units_to_fill_is_full_in_the_end():
    simulation = run([{"A": 5}, {"A": 1}, {"A": 5.000001}], "free", buffers=50)
    assert simulation.bottleneck == 3
    assert simulation.stations[1].blocked == pytest.approx(0.8)


def test_the_bottleneck_is_not_simply_the_busiest_station():
    """Station 1 works 6 a unit, but stations 2 and 3 hold up every pulse with 9 or 8."""
    simulation = run([{"A": 6, "B": 6}, {"A": 9, "B": 1}, {"A": 8, "B": 1}], "pulse")
    assert [station.pacing for station in simulation.stations] == pytest.approx([0, 9 / 17, 8 / 17])


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("variation", [0, 0.3])
def test_a_line_with_no_work_runs(flow, variation):
    simulation = run([{"A": 0}, {"A": 0}], flow, variation=variation, units=300)
    assert simulation.holds_cycle_time and shares(simulation) == [0, 0, 1] * 2


@pytest.mark.parametrize(
    ("flow", "stations", "buffers", "takt"),
    [
        ("pulse", 4, 0, 25 / 12),
        ("free", 2, 0, 3 / 2),
        ("free", 3, 0, 39 / 22),
        ("free", 2, 3, 6 / 5),
    ],
)
def test_exponential_times_give_the_takt_of_queueing_theory(flow, stations, buffers, takt):
    simulation = run([{"A": 1}] * stations, flow, buffers=buffers, variation=1, units=100_000)
    assert simulation.takt == pytest.approx(takt, rel=0.01)
    assert simulation.stations[0].busy == pytest.approx(1 / takt, rel=0.01)


def test_exponential_times_overrun_a_conveyor_by_the_known_amount():
    """With no drift, the mean of max(T - 1, 0) is 1/e."""
    simulation = run([{"A": 1}], "conveyor", cycle_time=1, variation=1, units=100_000)
    low, high = simulation.sampling.overload_interval
    assert low < 1 / math.e < high < low * 1.05 and simulation.takt == 1


@pytest.mark.parametrize(("buffers", "takt"), [(0, 3 / 2), (20, 23 / 22)])
def test_the_interval_covers_the_true_takt_as_often_as_it_says(buffers, takt):
    options = {"buffers": buffers, "variation": 1, "units": 1200}
    runs = [run([{"A": 1}] * 2, "free", seed=seed, **options) for seed in range(50)]
    intervals = [simulation.sampling.takt_interval for simulation in runs]
    assert sum(low <= takt <= high for low, high in intervals) >= 45


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("seed", range(6))
def test_next_to_no_variation_times_teams_and_hand_offs_as_the_evaluator_does(
    flow, seed, monkeypatch
):
    monkeypatch.setattr(RunTuning, "held_numbers", 300)  # so that a batch is run in pieces
    line = tiny_line(seed, most_tasks=12, floor=True)
    plan, sequence = random_plan(line, seed), random.Random(seed).choices(list(line.products), k=5)
    fixed, varied = (
        simulate(line, plan, flow=flow, sequence=sequence, variation=cv, units=1000)
        for cv in (0, 1e-7)
    )
    assert (varied.takt, varied.overload) == pytest.approx((fixed.takt, fixed.overload), abs=1e-4)
    timed = [sum(s.times[p] for p in sequence) / 5 for s in evaluate(line, plan).stations]
    assert [station.mean_time for station in varied.stations] == pytest.approx(timed, rel=1e-5)


def test_a_team_s_task_is_drawn_once_for_all_its_workers():
    """Two draws would make the mean 1.5."""
    line = Line(
        tasks=[Task("a", {"A": 1}, workers=2)], products={"A": 1}, cycle_time=1, max_workers=2
    )
    takt = simulate(line, Plan([[["a"], ["a"]]]), flow="pulse", variation=1).takt
    assert takt == pytest.approx(1, rel=0.03)


def test_a_seed_repeats_and_another_differs():
    takts = [run([{"A": 1}] * 2, "free", variation=0.5, units=500, seed=s).takt for s in (1, 1, 2)]
    assert takts[0] == takts[1] != takts[2]


@pytest.mark.parametrize("flow", FLOWS)
@pytest.mark.parametrize("variation", [0, 0.2])
def test_the_trace_is_a_run_that_could_happen(flow, variation):
    times = [{"A": 9, "B": 3}, {"A": 4, "B": 7}, {"A": 12, "B": 2}]
    trace = run(
        times, flow, drift=2, buffers=(flow == "free" and 1) or 0, variation=variation
    ).trace
    visits = {(visit.unit, visit.station): visit for visit in trace.visits}
    assert visits[trace.slowest, 3].product == "A"
    for (unit, station), visit in visits.items():
        if not variation:
            assert visit.work + visit.overload == times[station - 1][visit.product]
        if before := visits.get((unit - 1, station)):
            assert before.product != visit.product
            assert before.start + before.work + before.blocked <= visit.start + 1e-6
        if upstream := visits.get((unit, station - 1)):
            assert upstream.product == visit.product and upstream.start < visit.start
    assert all(sum(station == j for _, station in visits) >= 10 for j in (1, 2, 3))
