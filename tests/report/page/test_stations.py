"""Unattended time, turns, amounts, copies and order books on the pages."""

from malbp import simulate
from tests.report.plans import BOOKED, BOOKED_PLAN, OVEN, OVEN_PLAN, result_of


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_a_page_has_lanes_for_unattended_time_and_things(open_page):
    page = open_page(result_of(OVEN, OVEN_PLAN))
    assert texts(page, "#gantt .lane") == ["W1", "W2", "Unattended", "hoist", "W1", "Unattended"]
    assert [bar.split("\n")[::2] for bar in texts(page, "#gantt .unattended")] == [
        ["cure#1-2 Cure", "6.00 to 10.00 min"],
        ["cure#3-4 Cure", "0.00 to 4.00 min"],
    ]
    assert texts(page, "#gantt .cause") == ["for hoist", "for task cure#3-4"]
    assert texts(page, ".sheet .awaited") == [
        "Wait for hoist after lift (worker 1)",
        "Wait for cure#3-4 Cure (unattended)",
    ]
    assert texts(page, "#amounts .gauge")[:2] == ["3 of 4", "4 of 5 · W1"]
    assert texts(page, "#station-times .gauge") == ["10.00", "8.00"]
    assert page.locator("#graph .node").count() == 5


def test_a_page_has_the_range_over_a_book_and_its_launch_list(open_page):
    page = open_page(result_of(BOOKED, BOOKED_PLAN))
    assert texts(page, ".range") == ["Station 1, worker 1\nFrom 5.00 to 13.00 min for an order"]
    assert texts(page, "#heaviest td")[:6] == ["1", "h1", "13.00", "hammer, tilt", "16.00", "no"]
    assert "Only when hammer (50% of orders)" in texts(page, ".sheet small")
    page = open_page(simulate(BOOKED.replace(drift=4), BOOKED_PLAN, flow="conveyor"))
    assert texts(page, "#launch-list tbody td")[5:10] == [
        "2",
        "h2",
        "A",
        "hammer",
        "station 1 +2.00",
    ]
