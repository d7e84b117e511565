"""Sweeps, from Python and from the command line."""

import csv
import json

import pytest

import malbp.solving.solve
from malbp import InputError, Status, evaluate
from malbp.cli.values import positive, series
from malbp.examples import example
from malbp.report.terminal.sweep import sweep_text
from malbp.search.method import Method
from malbp.solving.methods import load_method
from malbp.solving.sweep.grid import sweep
from tests.brute_force import true_front
from tests.cli.running import QUICK, run
from tests.support import tiny_line

WEAK = {"method": "ga-de", "evaluations": 200}


def use_search(monkeypatch, search):
    """Make `search` every method. It also gets the DP's search, to fall back on."""
    dp = load_method("dp")
    method = Method(
        search=lambda *given: search(dp.search, *given),
        parameters=dp.parameters,
        warm_up=dp.warm_up,
    )
    monkeypatch.setattr(malbp.solving.solve, "load_method", lambda _: method)


@pytest.mark.parametrize("stations", [3, None])
def test_sweep_never_shows_more_workers_for_more_time(stations):
    """Even a weak search is monotone, since each plan is offered at the longer cycle times."""
    line = example("frame36").replace(stations=stations)
    results = sweep(line, cycle_times=range(60, 25, -2), arguments=WEAK, processes=0)
    assert [result.line.cycle_time for result in results] == list(range(26, 61, 2))
    workers = [result.plans[0].workers if result.plans else 99 for result in results]
    assert workers == sorted(workers, reverse=True)
    assert workers[-1] < workers[0]
    assert all(evaluate(r.line, plan).valid for r in results for plan in r.plans)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("method", ["dp", "ga-de"])
def test_sweep_claims_match_brute_force(seed, method):
    """Bounds and proofs passed between cases are true in the cases that get them."""
    grid = {"cycle_times": [6, 9, 13], "stations": [1, 2], "max_workers": [1, 2]}
    arguments = {"method": method, "evaluations": 5000 if method == "dp" else 100}
    for result in sweep(tiny_line(seed, most_tasks=5), **grid, arguments=arguments, processes=0):
        front = true_front(result.line)
        if result.status is Status.INFEASIBLE:
            assert not front
        elif front:
            assert result.workers_lower_bound <= front[0][0]
        if result.status is Status.OPTIMAL:
            assert result.plans[0].workers == front[0][0]


def test_sweep_seeds_cases_from_their_neighbours(monkeypatch):
    """The middle case starts from the plans on both sides."""
    starts = {}

    def search(dp, problem, *rest):
        starts[problem.line.cycle_time] = len(problem.starts)
        dp(problem, *rest)

    use_search(monkeypatch, search)
    results = sweep(
        example("cab"),
        cycle_times=[48, 52, 90],
        arguments={"method": "dp", "goal": "front"},
        processes=0,
    )
    assert starts == {48: 0, 52: 2, 90: 0}
    assert all(result.status is Status.OPTIMAL for result in results)


def test_sweep_goes_on_after_a_failed_case(monkeypatch):
    """The case says why it has no plan."""

    def search(dp, problem, *rest):
        if problem.line.stations == 3:
            raise MemoryError("too big")
        dp(problem, *rest)

    use_search(monkeypatch, search)
    first, second = sweep(example("cab"), stations=[2, 3], arguments={"method": "dp"}, processes=0)
    assert first.plans
    assert (second.status, second.reason) == ("unknown", "this case failed: MemoryError: too big")


def test_sweep_interrupted_returns_the_cases_done():
    """The others are marked as stopped."""

    def stop(done, _cases):
        if done:
            raise KeyboardInterrupt

    results = sweep(example("cab"), stations=[2, 3, 4], arguments=WEAK, processes=0, finished=stop)
    assert [result.statistics.interrupted for result in results] == [False, True, True]
    assert results[0].plans
    assert "Interrupted: 2 of 3 cases" in sweep_text(results, 100)


def test_sweep_is_the_same_on_processes():
    """With a budget of evaluations, where the cases run makes no difference."""
    here, there = (
        sweep(example("frame36"), cycle_times=[45, 50, 55], arguments=WEAK, processes=n)
        for n in (0, 1)
    )
    assert [result.plans for result in here] == [result.plans for result in there]


def test_sweep_refuses_too_many_cases():
    """Before any is solved."""
    with pytest.raises(InputError, match="2,500 cases"):
        sweep(example("cab"), cycle_times=range(1, 51), stations=range(1, 51))


def test_sweep_command_writes_table_chart_and_files(tmp_path, monkeypatch):
    """Two mixes by three cycle times, of which the shortest is impossible."""
    monkeypatch.chdir(tmp_path)
    flags = "--cycle-time 20,50:60:10 --mix A=1,B=1 --mix A=1,B=9 --processes 0"
    files = "--csv s.csv --json s.json --html s.html"
    text = run("sweep", "example:cab", *QUICK, *flags.split(), *files.split()).stdout
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text().splitlines()))
    cases = json.loads((tmp_path / "s.json").read_text())["cases"]
    assert [row["cycle_time"] for row in rows] == ["20", "50", "60"] * 2
    assert [row["status"] for row in rows] == [case["result"]["status"] for case in cases]
    assert text.count("proved impossible") == 2
    assert "###" in text
    assert (tmp_path / "s.html").stat().st_size
    run("sweep", "example:cab", *QUICK, "--cycle-time", "5,6", "--processes", "0", status=3)


@pytest.mark.parametrize("text", ["5:1", "1:2:0", "1:2:3:4", "1:1e9", "a", "1,,2"])
def test_sweep_command_refuses_a_bad_list(text):
    """It names the option."""
    assert "--cycle-time" in run("sweep", "example:cab", "--cycle-time", text, status=2).stderr


def test_series_includes_its_end_exactly():
    """Decimal steps do not drift."""
    values = series(positive, "0.1:0.4:0.1,7,10:12")
    assert values == [0.1, 0.2, 0.3, 0.4, 7, 10, 11, 12]
