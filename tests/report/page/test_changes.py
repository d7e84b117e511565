"""The change list on the page, and the manager's sheet."""

import re

import pytest

from malbp import InputError, Line, Plan, Task, simulate
from malbp.io import write_result
from malbp.report import write_summary
from tests.cli.running import run
from tests.report.plans import cab_result
from tests.report.today.rebalanced import LARGER, LINE, PLAN, TODAY, least_change

COSTS = {"worker_cost": 4000, "reassignment_cost": 500}


def cells(page, table):
    return [row.strip().split("\t") for row in page.locator(f"{table} tbody tr").all_inner_texts()]


def sheets(page):
    return len(re.findall(rb"/Type /Page\b", page.pdf(format="A4", landscape=True)))


def test_page_shows_the_plants_words_as_text_and_marks_what_is_new(open_page):
    page = open_page(least_change())
    assert "Part: =1+1; Tool: <b id=x>hoist" in page.inner_text("#change-list")
    assert "Eva, station <i id=x>: is freed" in page.inner_text("#change-list")
    assert cells(page, "#reversals") == [["e", "=Trim", "d", "☐"]]
    assert {"Ana", "=Trim", "<i id=x>"} <= {*page.locator("#yamazumi text").all_text_contents()}
    assert page.locator("#x").count() == 0
    assert page.locator(".sheet tr:has(.new) td:nth-child(2)").all_inner_texts() == [
        "b",
        "g",
        "new",
    ]


def test_only_the_changed_posts_are_printed(open_page):
    page = open_page(least_change(plan=LARGER, others=()))
    page.evaluate("() => { window.print = () => {}; }")
    page.click("#print-changed")
    page.emulate_media(media="print")
    shown = page.locator(".sheet:visible h3 bdi:nth-child(2)").all_inner_texts()
    assert (shown, sheets(page)) == (["Ana", "worker 3", "=A*"], 3)


def test_simulation_names_the_stations(open_page):
    page = open_page(simulate(LINE, PLAN, flow="pulse"))
    assert [row[0] for row in cells(page, "#stations")] == list(LINE.station_names)
    assert "=Trim" in page.locator("#units text").all_text_contents()


def test_summary_judges_today_at_its_own_rate_and_prices_each_row(open_page):
    """Ana has 35 of work. Today's 85 are shared by 5 people, and the plan's 90 by 4 in 25."""
    page = open_page(least_change(), write_summary)
    assert cells(page, "#comparison")[1] == ["Shortest cycle time", "unknown", "25.00 min"]
    today = Plan([*TODAY.stations[:2], [["f"], ["g"]]]).with_people(TODAY.people)
    page = open_page(least_change(today=today), write_summary, **COSTS)
    figures = {label: values for label, *values in cells(page, "#comparison")}
    assert figures["Shortest cycle time"] == ["35.00 min", "25.00 min"]
    assert figures["Efficiency at that rate"] == ["48.6%", "90.0%"]
    assert figures["Efficiency at 30 min"] == ["cannot hold it", "75.0%"]
    assert cells(page, "#options") == [
        ["Shown", "4", "2", "1,000", "saves 4,000", "0.25 months"],
        ["6", "1", "500", "costs 4,000 more", "never"],
    ]
    assert "Before is without 1 new task." in page.inner_text("header")
    assert page.locator("#x").count() == 0


def large_rebalance():
    """150 people on 30 stations, and 15 head counts to choose from."""
    ids = [[[f"{j}.{k}.{n}" for n in range(4)] for k in range(5)] for j in range(30)]
    tasks = [Task(i, {"A": 3 + len(i) % 3, "B": 4}) for crew in ids for own in crew for i in own]
    names = [f"Final trim {j + 1}" for j in range(30)]
    settings = {"cycle_time": 40, "stations": 30, "max_workers": 5, "station_names": names}
    line = Line(tasks=tasks, products={"A": 1, "B": 1}, unit="s", name="Bus " * 99, **settings)
    merged = [[crew[0] + crew[1], *crew[2:]] for crew in ids]
    plans = [Plan(merged[:n] + ids[n:]) for n in range(15, 0, -1)]
    return least_change(line, Plan(ids), plans[0], plans[1:], asked={"move_window": 1})


def test_summary_of_a_large_line_is_one_sheet(open_page):
    page = open_page(large_rebalance(), write_summary, **COSTS)
    assert (len(cells(page, "#options")), sheets(page)) == (15, 1)


@pytest.mark.parametrize(
    ("result", "costs", "said"),
    [
        (cab_result, {}, "needs today's plan"),
        (least_change, {"worker_cost": 1}, "give both"),
        (least_change, {**COSTS, "worker_cost": -1}, "from 0 up, not -1"),
    ],
)
def test_summary_refuses_what_it_cannot_show(tmp_path, result, costs, said):
    with pytest.raises(InputError, match=said):
        write_summary(result(), tmp_path / "summary.html", **costs)


def test_commands_write_the_summary(tmp_path):
    page, saved = tmp_path / "summary.html", tmp_path / "result.json"
    sheet = tmp_path / "today.csv"
    sheet.write_text("Task,Time,Station,Operator\na,20,1,Ana\nb,20,1,Ana\nc,5,1,Ben\n")
    question = sheet, "--cycle-time", 30, "--goal", "least-change", "--method", "dp"
    run("solve", *question, "--json", saved, "--summary", page)
    assert "2 people, as today, and 1 reassignment" in page.read_text("utf-8")
    run("report", saved, "--summary", page, "--worker-cost", 9, "--reassignment-cost", 2.5)
    assert "9 a person a month, and 2.50 once" in page.read_text("utf-8")
    assert (
        "give --summary"
        in run("report", saved, "--worker-cost", 9, "--reassignment-cost", 1, status=2).stderr
    )
    write_result(cab_result(), saved)
    assert "needs today's plan" in run("report", saved, "--summary", page, status=2).stderr
