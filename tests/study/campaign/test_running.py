"""Campaigns from Python: saving, resuming, failing, and users' own methods."""

import csv
import dataclasses
import functools
import itertools
import json
import signal
import sys
from contextlib import suppress
from pathlib import Path

import pytest

from malbp import InputError, InputWarning, extras, solve
from malbp.examples import example
from malbp.io import read_result
from malbp.parallel import held_files
from malbp.problem.result import Statistics
from malbp.study import Campaign, Contender, Instance, run_campaign
from malbp.study.campaign import own_method, runs
from tests.study.own_methods import EVEN, LINE, OVERRUN, UNEVEN, even, logged, uneven


def run(folder, *methods, **settings):
    defaults = {"lines": [LINE], "seeds": 3, "evaluations": 200, "reference_time_limit": 0}
    campaign = Campaign(methods=methods, **defaults | settings)
    return run_campaign(campaign, folder, processes=0, plots=False)


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log"


@pytest.fixture
def logging_method(log):
    return Contender(logged, parameters={"log": str(log)})


def test_a_table_that_is_open_elsewhere_stops_no_other(tmp_path, monkeypatch):
    def replace(source, target, usual=Path.replace):
        if target.name == "runs.csv":
            raise PermissionError
        return usual(source, target)

    (tmp_path / "runs.csv").write_text("old")
    monkeypatch.setattr(held_files, "PAUSES", ())
    monkeypatch.setattr(Path, "replace", replace)
    with pytest.warns(InputWarning, match=r"saved as .*runs \(2\)\.csv"):
        run(tmp_path, even)
    assert (tmp_path / "summary.md").exists()


def test_campaign_scores_runs_against_the_true_front(tmp_path):
    """UNEVEN is 1 above the optimum's load_std of 0; the reference's largest time is 4."""
    result = run(tmp_path, even, uneven, reference_time_limit=600)
    best, worse = result.summary
    assert (best["reference"], best["share_found"], best["igd"]) == ("exact", 1, 0)
    assert (worse["share_found"], worse["load_std_gap"], worse["igd"]) == (0, 1, 0.25)
    assert run(tmp_path, even, uneven, normalise=False).summary[1]["igd"] == 1
    with (tmp_path / "runs.csv").open() as file:
        assert [row["load_std"] for row in csv.DictReader(file)] == ["0.0"] * 3 + ["1.0"] * 3


def test_campaign_saves_each_run_as_the_result_that_solve_gives(tmp_path):
    """So `malbp report` and `malbp check` take it."""
    [row] = run(tmp_path, "ga-de", lines=[example("cab")], seeds=[7]).runs
    alone = solve(example("cab"), method="ga-de", seed=7, evaluations=200)
    assert read_result(tmp_path / row["file"]).plans == alone.plans != ()


def test_campaign_resumes_with_nothing_lost_or_redone(tmp_path, log, logging_method):
    """After Ctrl-C at seed 2, and with a seed added, each seed has run just once."""
    stop = Path(f"{log}.stop")
    stop.write_text("2")
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, logging_method)
    stop.unlink()
    first = run(tmp_path, logging_method, seeds=4)
    again = run(tmp_path, logging_method, seeds=4)
    assert (first.reused, again.reused, log.read_text().split()) == (2, 4, list("0123"))
    assert again.runs == first.runs


@pytest.mark.parametrize(
    ("method", "settings", "reused"),
    [
        ("ga-de", {"lines": [LINE.replace(cycle_time=7)]}, 0),
        ("ga-de", {"lines": [Instance(LINE, evaluations=201)]}, 0),
        ("ga-de", {"time_limit": 600}, 0),
        ("ga-de", {"threads": 2}, 0),
        (Contender("ga-de", parameters={"population": 10}), {}, 0),
        (Contender("dp", name="ga-de"), {}, 0),
        (Contender("ga-de", name="renamed"), {"lines": [Instance(LINE, name="renamed")]}, 1),
    ],
)
def test_campaign_reuses_a_run_only_if_nothing_but_names_changed(
    tmp_path, method, settings, reused
):
    """The file names play no part."""
    run(tmp_path, "ga-de", seeds=1)
    assert run(tmp_path, method, seeds=1, **settings).reused == reused


@pytest.mark.parametrize(
    "damage", [lambda text: text[:50], lambda text: text.replace('"a"', '"b"')]
)
def test_campaign_redoes_a_damaged_run(tmp_path, damage):
    """It says so, and keeps the others."""
    path = tmp_path / run(tmp_path, even).runs[0]["file"]
    path.write_text(damage(path.read_text()))
    with pytest.warns(InputWarning, match="damaged"):
        assert run(tmp_path, even).reused == 2


def test_campaign_goes_on_after_a_failed_run_and_retries_it(tmp_path, log, logging_method):
    """The log has the traceback, and goes once nothing fails."""
    fail = Path(f"{log}.fail")
    fail.write_text("1")
    result = run(tmp_path, logging_method)
    assert [row["status"] for row in result.runs] == ["feasible", "failed", "feasible"]
    assert result.failures == ("logged on abc, seed 1: ZeroDivisionError: on purpose",)
    assert "own_methods.py" in (tmp_path / "failures.log").read_text()
    fail.unlink()
    assert run(tmp_path, logging_method).reused == 2
    assert not (tmp_path / "failures.log").exists()


def test_campaign_does_not_save_an_interrupted_solve(tmp_path, monkeypatch):
    """`solve` returns normally on Ctrl-C, with less than the budget would give."""

    def stopped(*arguments, **options):
        result = solve(*arguments, **options)
        return dataclasses.replace(result, statistics=Statistics(interrupted=True))

    monkeypatch.setattr(runs, "solve", stopped)
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path, "ga-de")
    assert not list((tmp_path / "runs").iterdir())


def test_campaign_does_not_save_a_run_whose_method_swallowed_ctrl_c(tmp_path):
    """Any method that calls `solve` and passes its plans on does that."""

    def swallowing(line, **_):
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return EVEN

    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # ignored in background jobs
    try:
        with pytest.raises(KeyboardInterrupt):
            run(tmp_path, swallowing)
    finally:
        signal.signal(signal.SIGINT, before)
    assert not list((tmp_path / "runs").iterdir())


def test_campaign_reports_a_beaten_proof(tmp_path):
    """The saved true front is edited to a false one, which EVEN beats."""
    run(tmp_path, even, reference_time_limit=600)
    [path] = (tmp_path / "references").iterdir()
    path.write_text(json.dumps(json.loads(path.read_text()) | {"found": [[2, 1, 4]]}))
    result = run(tmp_path, even, reference_time_limit=600)
    assert len(result.bugs) == 3
    assert result.tables.startswith("## BUGS IN MALBP")


def test_campaign_writes_its_tables_without_the_study_extra(tmp_path, monkeypatch):
    """Only the tests and the plots need it."""
    monkeypatch.setattr(extras, "find_spec", lambda _: None)
    with pytest.warns(InputWarning, match="install the study extra"):
        result = run(tmp_path, even, uneven)
    assert (len(result.summary), result.significance) == (2, [])


@pytest.mark.parametrize(
    ("method", "message"),
    [
        (lambda line, **_: [EVEN, OVERRUN], "its plan 2 breaks a rule"),
        (lambda line, **_: None, "gave None where a malbp.Plan was expected"),
        (lambda line, **_: [(2, 0.0, 0.0)], "where a malbp.Plan was expected"),
        (lambda line, **_: sys.exit(3), "called exit(3)"),
    ],
)
def test_own_method_fails_its_run_unless_it_gives_valid_plans(tmp_path, method, message):
    """Nothing that it says is taken on trust."""
    [failure] = run(tmp_path, method, seeds=1).failures
    assert message in failure


def test_own_method_is_rescored_and_claims_no_proof(tmp_path):
    """Its result says optimal, with a load_std that is made up."""

    def boastful(line, **_):
        result = solve(line, method="dp")
        plans = [dataclasses.replace(result.plans[0], stations=UNEVEN.stations)]
        return dataclasses.replace(result, plans=plans)

    [row] = run(tmp_path, boastful, seeds=1).runs
    assert (row["status"], row["load_std"]) == ("feasible", 1)


def test_own_generator_is_stopped_at_the_time_limit(tmp_path):
    """It would go on for ever."""

    def endless(line, **_):
        yield from itertools.repeat(EVEN)

    [row] = run(tmp_path, endless, seeds=1, time_limit=0.01).runs
    assert row["points"] == 1


def test_own_method_identity_follows_bound_values():
    """Two closures or partials of one function are different methods."""

    def closure(plan):
        return lambda line, **_: plan

    methods = [even, uneven, closure(EVEN), closure(UNEVEN)]
    methods += [functools.partial(logged, log=name) for name in "ab"]
    identities = [own_method.identity(method) for method in methods]
    assert len(set(identities)) == len(methods)
    assert identities == [own_method.identity(method) for method in methods]


def test_campaign_claims_no_proof_for_a_union_that_misses_the_optimum(tmp_path):
    """The solver proved EVEN but not the front, and the runs found only UNEVEN."""
    run(tmp_path, uneven, reference_time_limit=600)
    [path] = (tmp_path / "references").iterdir()
    partial = {"points": [], "proved": ["workers", "load_std", "recommended"]}
    path.write_text(json.dumps(json.loads(path.read_text()) | partial))
    assert "fewest workers proved" in run(tmp_path, uneven, reference_time_limit=600).tables
    assert "first point proved" in run(tmp_path, even, reference_time_limit=600).tables


def test_campaign_says_that_a_baseline_cannot_take_a_drift(tmp_path):
    """The other methods' runs go on."""
    result = run(tmp_path, "demo", even, lines=[LINE.replace(drift=1)], seeds=1)
    assert [row["status"] for row in result.runs] == ["failed", "feasible"]
    assert "demo is a baseline and cannot honour a drift" in result.failures[0]


def test_a_campaign_keeps_each_solvers_reference_apart_and_names_it(tmp_path):
    for solver, named, reused in ((None, "dp", 0), ("milp", "milp", 1), (None, "dp", 1)):
        campaign = Campaign(
            lines=[LINE], methods=["demo"], seeds=1, evaluations=9, reference=solver
        )
        result = run_campaign(campaign, tmp_path, processes=0, plots=False)
        assert (result.runs[0]["proved_by"], result.reused) == (named, reused)
        assert (tmp_path / "references.csv").read_text().splitlines()[1].endswith(named)


def test_a_campaign_refuses_open_stations_before_it_writes_anything(tmp_path):
    campaign = Campaign(lines=[LINE.replace(stations=None)], methods=["demo"], evaluations=9)
    with pytest.raises(InputError, match="with stations set"):
        run_campaign(campaign, tmp_path)
    assert not list(tmp_path.iterdir())
