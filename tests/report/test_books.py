"""What reports and the simulator say of an order book."""

import importlib
from itertools import permutations

import openpyxl
import pytest

from malbp import InputError, Line, Plan, Task, evaluate, simulate
from malbp.io import write_result
from malbp.io.saved.line_json import line_to_json
from malbp.report import write_xlsx
from malbp.report.launch_list import late_in, late_orders
from malbp.report.terminal.result import result_text
from tests.cli.running import run
from tests.report.plans import BOOKED, BOOKED_PLAN, result_of
from tests.support import DATA, needs_data, random_plan, tiny_line


def test_a_result_says_that_it_holds_for_its_book_only():
    """No order has both options, which would take 5 + 8 + 3."""
    text = result_text(result_of(BOOKED, BOOKED_PLAN))
    assert "Order h1 overruns by 3 min" in text
    assert "4 orders; options that no order combines would take 16 min at station 1." in text


def test_only_what_a_crew_cannot_catch_up_runs_past_the_drift():
    """Two hammers in a row put the crew 3 and then 6 minutes behind."""
    evaluation = evaluate(BOOKED, BOOKED_PLAN)
    assert late_orders(BOOKED, evaluation, None) == [("h1", 1, 3), ("h2", 1, 3)]
    assert late_orders(BOOKED, evaluation, 4) == [("h2", 1, 2)]


@pytest.mark.parametrize("flow", ["pulse", "free", "conveyor"])
def test_the_best_order_of_a_book_is_that_of_enumeration(flow):
    line = BOOKED.replace(drift=3)
    best, measure = simulate(line, BOOKED_PLAN, flow=flow, sequence="best"), "takt"
    measure = "overload" if flow == "conveyor" else measure
    runs = [
        simulate(line.replace(orders=o), BOOKED_PLAN, flow=flow) for o in permutations(line.book)
    ]
    assert sorted(best.sequence) == ["h1", "h2", "plain", "tilt"]
    assert getattr(best, measure) == pytest.approx(min(getattr(one, measure) for one in runs))
    assert best.search.level == pytest.approx(getattr(runs[0], measure))
    if flow == "conveyor":
        assert sum(late.excess for late in late_in(best)) == pytest.approx(4 * best.overload)


def test_a_book_takes_no_other_units():
    for options in ({"orders": 3}, {"sequence": "A"}):
        with pytest.raises(InputError, match="an order book gives the units"):
            simulate(BOOKED, BOOKED_PLAN, flow="pulse", **options)


@needs_data
def test_the_independent_simulator_agrees_on_books(monkeypatch):
    monkeypatch.syspath_prepend(DATA)
    judge = importlib.import_module("check_flow")
    for seed in range(10):
        line = tiny_line(seed, book=True).replace(drift=1)
        plan = Plan(list(filter(None, random_plan(line, seed).stations)))
        plain = judge.expanded(line_to_json(line))
        spans, order = judge.station_times(plain, plan.stations), plain["sequence"]
        pulse, conveyor = (simulate(line, plan, flow=flow) for flow in ("pulse", "conveyor"))
        assert pulse.takt == pytest.approx(judge.pulse_takt(spans, order))
        overload = judge.conveyor_overload(spans, order, line.cycle_time, 1, 400)
        assert conveyor.overload == pytest.approx(overload, abs=1e-9)


def test_another_day_is_checked_and_put_in_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    mixed = BOOKED.replace(orders=[BOOKED.orders[k] for k in (0, 2, 1, 3)], drift=5)
    write_result(result_of(mixed, BOOKED_PLAN), "plan.json")
    (tmp_path / "day.csv").write_text("Order,Options\na,hammer\nb,hammer\nc,tilt\nd,\n")
    checked = run("check", "plan.json", "--order-book", "day.csv", status=1).stdout
    assert "Past a drift of 5 min: 1 of 4 orders" in checked and "b (+1.00)" in checked
    best = "--order-book day.csv --flow conveyor --sequence best --write-sequence launch.csv"
    assert "own order gives 0.25 min" in run("simulate", "plan.json", *best.split()).stdout
    assert "is valid" in run("check", "plan.json", "--order-book", "launch.csv").stdout
    assert (
        "is an input"
        in run("simulate", "plan.json", *best.replace("launch", "day").split(), status=2).stderr
    )


def test_take_rates_claim_no_takt():
    """The hammer takes 90 minutes on a fifth of the units."""
    tasks = [Task("cab", {"A": 30}), Task("hammer", {"A": 18}, take_rate=0.2)]
    line, plan = (
        Line(tasks=tasks, products={"A": 1}, cycle_time=50, stations=1),
        Plan([[["cab", "hammer"]]]),
    )
    assert "a unit with the options takes 120 at station 1, so the rate is unknown" in result_text(
        result_of(line, plan)
    )
    assert "unknown" not in result_text(result_of(line.replace(cycle_time=120), plan))
    assert simulate(line, plan, flow="pulse").holds_cycle_time is None


def test_the_workbook_has_the_heaviest_orders_and_when_a_task_applies(tmp_path):
    write_xlsx(result_of(BOOKED, BOOKED_PLAN), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx", data_only=True)
    assert [*book["Heaviest orders"].values][1] == (1, "h1", "13.00", "hammer, tilt", "16.00", "no")
    assert [row[1:] for row in book["Overruns"].values][1:] == [("h1", 3), ("h2", 3)]
    assert "hammer (50% of orders): 8 min" in [*book["Schedule Heaviest order"].values][2]
