"""The page for a plan that breaks rules."""

import dataclasses

import pytest

from malbp import Plan
from malbp.report.page.check import write_check_html
from tests.report.plans import BUS, BUS_PLAN, UNEVEN

LINE = BUS.replace(stations=2, cycle_time=20)


@pytest.fixture
def open_plan(open_page):
    def write(plan, path, line):
        write_check_html(line, plan, path)

    return lambda stations, line=LINE: open_page(Plan(stations), write, line=line)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def marked(page, part):
    return {tip.split("\n")[0] for tip in texts(page, f"#{part} .fault")}


def faulty_stations(page):
    return [int(cell.split()[1]) for cell in texts(page, "#station-times b.over")]


def test_check_marks_missing_repeated_and_unknown_tasks(open_plan):
    """Each stays where the plan lists it, and the missing one is shown apart and in the graph."""
    page = open_plan([[["seat", "<b id=x>", "test"]], [["wire"], ["seat"]]])
    assert "3 faults" in page.inner_text("#verdict h2")
    assert "not the times of a plan that could be worked" in page.inner_text("#verdict")
    assert texts(page, ".sheet td:nth-child(2)") == ["seat", "<b id=x>", "test", "wire", "seat"]
    assert page.locator(".sheet td", has_text="Not timed").count() == 2
    assert texts(page, "#unassigned bdi") == ["panel"]
    assert marked(page, "graph") == {"seat", "panel"}
    assert faulty_stations(page) == [1, 2]
    assert page.locator("#x, #rate").count() == 0


@pytest.mark.parametrize(
    ("crew", "words", "tasks"),
    [
        ([["test", "panel"], ["panel"]], "before its predecessor panel", {"test", "panel"}),
        ([["wire", "panel"], ["panel", "test"]], "needs the trade", {"wire", "panel"}),
        ([["panel", "test"]], "needs 2 workers, but has 1", {"panel"}),
    ],
)
def test_check_marks_the_tasks_and_the_station_at_fault(open_plan, crew, words, tasks):
    """A circular wait, two trades for one worker and a short team, all at station 2."""
    rest = [[i] for i in ("seat", "wire") if i not in crew[0]]
    page = open_plan([rest, crew])
    assert words in page.inner_text("#verdict")
    assert words in page.inner_text("#gantt .fault-note")
    assert marked(page, "gantt") == marked(page, "yamazumi") == tasks
    assert faulty_stations(page) == [2]


def test_check_marks_a_shared_zone(open_plan):
    """Two workers each have a task on the roof."""
    tasks = [dataclasses.replace(task, uses=["roof"]) for task in UNEVEN.tasks]
    page = open_plan([[["a"], ["b"]], [["c"]]], UNEVEN.replace(tasks=tasks))
    assert marked(page, "gantt") == {"a", "b"}
    assert faulty_stations(page) == [1]


def test_check_gives_the_rate_of_a_plan_that_is_only_too_slow(open_plan):
    """It can be worked, at a lower rate. The line's warnings come along."""
    page = open_plan([[["a"]], [["b", "c"]]], UNEVEN.replace(remarks=["a column was ignored"]))
    assert faulty_stations(page) == [2]
    assert "a unit every 12.5 min" in page.inner_text("#rate")
    assert texts(page, "#warnings li") == ["a column was ignored"]


def test_check_draws_empty_and_valid_plans(open_plan):
    """No stations, or stations and workers with nothing to do, break no chart."""
    for stations in ([], [[], [[]], []]):
        page = open_plan(stations)
        assert len(texts(page, "#unassigned bdi")) == 4
        assert "NaN" not in page.inner_html("#yamazumi") + page.inner_html("#gantt")
    page = open_plan(BUS_PLAN.stations, BUS)
    assert page.inner_text("#verdict h2") == "This plan breaks no rule."
    assert "It can hold a cycle time of 9.00 min" in page.inner_text("#verdict")
