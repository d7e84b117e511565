"""Open settings, explanations and sweeps with floor rules and drift, against enumeration."""

import json
from dataclasses import replace

import pytest

from malbp import InputError, Line, Status, Task, evaluate, solve
from malbp.evaluation.cycle import held_time
from malbp.io import read, write_line
from malbp.search.cycle.rows import cycle_step
from malbp.search.method import Method
from malbp.solving.sweep.grid import sweep
from tests.brute_force import assert_same_points, true_front, valid_plans
from tests.cli.running import run
from tests.support import random_plan, tiny_line

BUDGET = {"evaluations": 1000}
ROOF = {"uses": ["roof"]}
# Two H in a row put a lone worker 2 x (12 - 10) = 4 behind.
HEAVY = Line(
    tasks=[Task(i, {"H": 6, "L": 3}) for i in "ab"],
    products={"H": 1, "L": 1},
    cycle_time=10,
    stations=1,
    cycle_rule="drift",
    drift=1,
    sequence=["H", "H", "L", "L"],
)


@pytest.fixture(autouse=True)
def enumerating(monkeypatch):
    """Make enumeration the method, so that only what surrounds a method is under test."""

    def search(problem, budget, findings, parameters):
        for plan in valid_plans(problem.line):
            findings.offer_plan(plan)
        findings.prove("front") if len(findings) else findings.prove_infeasible()

    monkeypatch.setattr("malbp.solving.solve.load_method", lambda _: Method(search=search))


def mixed_line(seed):
    return tiny_line(seed, rules=seed % 4 == 0, most_tasks=4, floor=seed % 5, drift=seed % 3)


def line_of(*tasks, **settings):
    """Return a line with a cycle time of 10 from tasks given as (time, other fields)."""
    named = [Task(chr(97 + i), {"A": time}, **more) for i, (time, more) in enumerate(tasks)]
    return Line(tasks=named, products={"A": 1}, cycle_time=10, **settings)


def remedies(result):
    return {remedy.setting: remedy.value for remedy in result.remedies}


@pytest.mark.parametrize("seed", range(30))
def test_open_cycle_time_is_the_least_that_any_plan_holds(seed):
    """Every plan's least cycle time is a whole number of steps, and the least of all is proved."""
    line = mixed_line(seed)
    if seed % 2:
        line = line.replace(tasks=[replace(t, times={**t.times, "A": 1 / 3}) for t in line.tasks])
    workers, ample = line.stations + seed % 3 + 1, line.replace(cycle_time=100)
    held = [
        max(held_time(ample, station) for station in evaluate(ample, plan).stations)
        for plan in valid_plans(ample)
        if plan.workers <= workers
    ]
    result = solve(line.replace(cycle_time=None), workers=workers, goal="workers", **BUDGET)
    if not held:
        assert result.status is Status.INFEASIBLE
        return
    steps = [time / cycle_step(line) for time in held]
    assert steps == pytest.approx([round(step) for step in steps], rel=1e-12)
    assert result.status is Status.OPTIMAL
    assert result.cycle_time_lower_bound <= min(held) * (1 + 1e-11)
    assert result.line.cycle_time == pytest.approx(min(held), rel=3e-9)
    assert result.line.drift == line.drift


@pytest.mark.parametrize("seed", range(16))
def test_open_cycle_time_with_a_share_for_drift_is_the_least(seed):
    """The plan is valid with that share of its own cycle time, and none is a hair below it."""
    line, share = mixed_line(seed), (0.1, 0.025, 0.5)[seed % 3]
    line = line.replace(cycle_time=None, drift_share=share)
    workers = line.stations + seed % 2 + 1
    result = solve(line, workers=workers, goal="workers", **BUDGET)
    below = (result.line.cycle_time or 100) * (1 - 1e-7)
    assert all(plan.workers > workers for plan in valid_plans(line.replace(cycle_time=below)))
    assert result.status is (Status.OPTIMAL if result.plans else Status.INFEASIBLE)
    if result.plans:
        assert result.line.drift == pytest.approx(share * result.line.cycle_time)
        assert evaluate(result.line, result.plans[0]).valid


def test_a_share_of_an_open_cycle_time_is_saved_as_a_share(tmp_path):
    """Two H take 24, in two cycles and a tenth."""
    line = HEAVY.replace(cycle_time=None, drift_share=0.1)
    for name in ("line.json", "line.xlsx"):
        write_line(line, tmp_path / name)
        assert read(tmp_path / name) == line
        assert read(tmp_path / name, cycle_time=11).drift == 1.1
    assert line.replace(cycle_rule="average").drift_share is None
    assert line.replace(drift=2).drift_share is None
    assert solve(line, workers=1, **BUDGET).line.cycle_time == pytest.approx(24 / 2.1)


def test_open_cycle_time_spreads_the_drift_over_the_heavy_run():
    """Two H take 24, of which the drift covers 1."""
    result = solve(HEAVY.replace(cycle_time=None), workers=1, **BUDGET)
    assert result.line.cycle_time == result.cycle_time_lower_bound == 11.5


@pytest.mark.parametrize("seed", range(40))
def test_open_stations_match_enumeration(seed):
    """Workers may outnumber tasks; every fourth line also limits the moves."""
    line = mixed_line(seed)
    current, moves = (random_plan(line, seed), 1) if seed % 4 == 1 else (None, None)
    line = line.replace(stations=None, max_workers=2 + seed % 2)
    fronts = [true_front(line.replace(stations=n), current, moves) for n in (1, 2, 3, 4)]
    best = min(((f[0][0], n, f) for n, f in enumerate(fronts, 1) if f), default=None)
    result = solve(line, current=current, max_moves=moves, explain=False, **BUDGET)
    assert result.status is (Status.OPTIMAL if best else Status.INFEASIBLE)
    if best:
        assert (result.workers_lower_bound, result.stations_lower_bound) == best[:2]
        assert_same_points(result.plans, best[2])


def test_team_too_large_is_named_with_the_crew_that_would_do():
    """No other setting helps, and workers then outnumber tasks."""
    result = solve(line_of((4, {"workers": 3}), stations=1, max_workers=2), **BUDGET)
    assert result.reason == "task a needs 3 workers, and no station allows more than 2"
    assert remedies(result) == {"max_workers": 3}


def test_work_quoted_counts_teams_that_are_not_to_blame():
    """Three tasks of 9 are too much for two workers anyway, but the work is 36 and not 27."""
    line = line_of((9, {"workers": 2}), (9, {}), (9, {}), stations=1, max_workers=2)
    assert solve(line, **BUDGET).reason.startswith("too little capacity: the work takes 36,")


def test_zone_is_blamed_and_the_other_rules_are_not():
    """Two tasks of 6 on the roof cannot share a station, whatever the crew."""
    other = (1, {"uses": ["pit"], "needs": {"trade": "fitter"}, "workers": 2})
    result = solve(line_of((6, ROOF), (6, ROOF), other, stations=1, max_workers=4), **BUDGET)
    assert result.reason == (
        "this cannot be kept: one worker of a station is on all its tasks that use roof (the "
        "tasks that use roof need 2 stations, with one worker on them at each, and the line has 1)"
    )
    assert remedies(result) == {"cycle_time": 12, "stations": 2}


def test_conflict_of_a_plant_rule_a_team_and_a_trait():
    """Two fitters and a welder at one station are three people."""
    fitters = (1, {"workers": 2, "needs": {"trade": "fitter"}})
    welder = (1, {"needs": {"trade": "welder", "side": "left"}})
    line = line_of(fitters, welder, (1, ROOF), stations=2, max_workers=2, together=[("a", "b")])
    result = solve(line, **BUDGET)
    assert result.reason == (
        "rules in conflict: tasks a, b must share a station; task a needs 2 workers; each worker "
        "keeps to one trade. Without any one of them, the others can be kept"
    )
    assert remedies(result) == {"max_workers": 3}


@pytest.mark.parametrize("drift", [0, 1])
def test_drift_is_blamed_and_raised(drift):
    """More drift, a longer cycle, a second station and a colleague each give a plan."""
    result = solve(HEAVY.replace(drift=drift), **BUDGET)
    assert result.reason.startswith(f"this cannot be kept: no crew may drift more than {drift} ")
    assert "runs 4 late after 2 launches in a row" in result.reason
    longer = 12 - drift / 2
    assert remedies(result) == {"drift": 4, "cycle_time": longer, "stations": 2, "max_workers": 2}


def test_two_sided_line_is_not_offered_a_third_worker():
    """A third would give a plan, but has no side of the station to stand on."""
    tasks = [(6, {"needs": {"side": side}}) for side in ("L", "R", "E")]
    result = solve(line_of(*tasks, stations=1).two_sided(), **BUDGET)
    assert remedies(result) == {"cycle_time": 12, "stations": 2}


@pytest.mark.parametrize("seed", range(40))
def test_remedies_hold_and_a_smaller_crew_does_not(seed):
    """Each remedy's plan is valid once that one setting is changed."""
    line = mixed_line(seed)
    line = line.replace(cycle_time=round(line.cycle_time * 0.7, 2))
    result = solve(line, **BUDGET)
    assert (result.status is Status.INFEASIBLE) == (not true_front(line)) == bool(result.reason)
    for remedy in result.remedies:
        assert evaluate(line.replace(**{remedy.setting: remedy.value}), remedy.plan).valid
        if remedy.setting == "max_workers" and isinstance(line.max_workers, int):
            assert not true_front(line.replace(max_workers=remedy.value - 1))


@pytest.mark.parametrize("seed", range(8))
def test_sweep_over_drifts_is_true_in_every_case(seed):
    """As a time and as a share, which are in one order at a cycle of 8 and in the other at 16."""
    grid = {"cycle_times": [8, 16], "drifts": [0, 1], "drift_shares": [0.1]}
    results = sweep(mixed_line(seed), **grid, arguments=BUDGET, processes=0)
    assert [result.line.drift for result in results] == [0, 0, 0.8, 1.6, 1, 1]
    for result in results:
        front = true_front(result.line)
        assert result.workers_lower_bound == (front[0][0] if front else None)


def test_sweep_passes_no_bound_down_under_a_limit_on_cycle_deviation():
    """A task of 9 is near a cycle time of 10, and too far from one of 20."""
    arguments = {"max_cycle_deviation": 2, **BUDGET}
    results = sweep(
        line_of((9, {}), stations=1), cycle_times=[10, 20], arguments=arguments, processes=0
    )
    assert [result.status for result in results] == [Status.OPTIMAL, Status.INFEASIBLE]


def test_sweep_refuses_a_negative_drift():
    """Before any case is solved."""
    with pytest.raises(InputError, match="drifts must be numbers from 0"):
        sweep(HEAVY, drift_shares=[-0.1])


def test_sweep_command_takes_drifts_in_any_unit(tmp_path):
    """The cycle is 10 min, so 20% repeats 120 s. The file is format 2."""
    path, out = tmp_path / "line.json", tmp_path / "sweep.json"
    tasks = [{"id": task.id, "times": dict(task.times)} for task in HEAVY.tasks]
    line = {"unit": "min", "cycle_time": 10, "stations": 1, "max_workers": 2, "tasks": tasks}
    path.write_text(json.dumps({**line, "products": dict(HEAVY.products)}))
    drifts = ["--drift", "0:20%:10%,0.5", "--drift", "120s:180s:60s"]
    text = run("sweep", str(path), *drifts, "--processes", "0", "--json", str(out)).stdout
    saved = json.loads(out.read_text())
    assert saved["format"] == 2
    cases = [(case["drift"], case["workers"]) for case in saved["cases"]]
    assert cases == [(0, 2), (0.5, 2), (1, 2), (2, 1), (3, 1)]
    assert "1 (0.5/min)" in text


@pytest.mark.parametrize("text", ["-1", "0:5:0", "0s:5%", "5:1", "x", "0:x", "1,,2", "-2:2"])
def test_sweep_command_refuses_a_bad_drift(text):
    """It names the option."""
    assert "--drift" in run("sweep", "example:cab", "--drift", text, status=2).stderr
