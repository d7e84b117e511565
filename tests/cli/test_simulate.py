import json

import pytest

from malbp.io import write_line
from malbp.io.saved.plan_json import plan_to_json
from tests.cli.running import run
from tests.simulation.test_simulate import LINE, PLAN


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_line(LINE, "line.json")
    (tmp_path / "plan.json").write_text(json.dumps({"plans": [plan_to_json(PLAN)]}))


def simulate(*options, status=0):
    return run("simulate", "line.json", "plan.json", *options, status=status)


def figures(*options):
    return json.loads(simulate(*options, "--json", "-").stdout)


def test_the_terminal_leads_with_the_rate():
    text = simulate("--flow", "pulse").stdout
    assert text.startswith(
        "One unit every 11.60 min, or 5.17 an hour: 16.0% over the cycle time of"
    )
    assert "Bottleneck: Station 1 sets the pace 55% of the time." in text


def test_uneven_pulses_hold_the_cycle_time_only_on_average():
    text = simulate("--flow", "pulse", "--cycle-time", 12).stdout
    assert text.splitlines()[0].endswith("12 min on average, but some pulses take longer.")


def test_json_holds_the_flow_sequence_takt_and_overload():
    fields = figures("--flow", "conveyor", "--drift", "25%", "--sequence", "A,B")
    wanted = {"flow": "conveyor", "sequence": ["A", "B"], "takt": 10, "overload": 0.25}
    assert wanted.items() <= fields.items() and fields["bottleneck"] == 2


def test_a_random_run_states_its_interval_and_repeats():
    options = ("--flow", "free", "--variation", "20%", "--units", "1000", "--seed", "4")
    fields = figures(*options)
    low, high = fields["sampling"]["takt_interval"]
    assert low < fields["takt"] < high and figures(*options) == fields
    assert f"between {low:.2f} and {high:.2f} min, with 95% confidence" in simulate(*options).stdout


@pytest.mark.parametrize("name", ["order.csv", "order.json"])
def test_the_best_order_is_written_and_read_back(name):
    best = figures("--flow", "pulse", "--sequence", "best", "--write-sequence", name)
    again = figures("--flow", "pulse", "--sequence", name)
    assert (again["sequence"], again["takt"]) == (best["sequence"], 10.8)
    assert figures("--flow", "pulse", "--orders", name)["search"] == best["search"]
    refused = simulate("--flow", "pulse", "--sequence", name, "--write-sequence", name, status=2)
    assert "is an input" in refused.stderr


def test_a_day_s_demand_is_the_orders():
    fields = figures(
        "--flow", "pulse", "--sequence", "best", "--demand", 10, "--working-time", "2h"
    )
    assert sorted(fields["sequence"]) == ["A"] * 4 + ["B"] * 6 and fields["cycle_time"] == 12


def test_a_plan_that_the_file_lacks_is_refused(tmp_path):
    assert "there is no plan 2" in simulate("--flow", "free", "--plan", 2, status=2).stderr
    (tmp_path / "plan.json").write_text('{"plans": []}')
    assert "holds no plan" in simulate("--flow", "free", status=3).stderr
