"""The pages on a phone, on a tablet and on paper."""

import pytest

from malbp import Line, Plan, Task, simulate
from malbp.report.page.sweep import write_sweep_html
from tests.report.plans import OVERRUNNING, UNEVEN, cab_result, drift_sweep, result_of

PHONE, TABLET, A4 = 360, 768, 703  # pixels; the paper's without its margins
RIGHT_EDGE = "cells => Math.max(...cells.map(cell => cell.getBoundingClientRect().right))"


def resized(page, width):
    page.set_viewport_size({"width": width, "height": 700})
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page


@pytest.mark.parametrize(("count", "time", "task"), [(10, 7, "10"), (50, 123456.7, "Op_" * 15)])
def test_every_product_is_printed(open_page, count, time, task):
    """Work sheets and station times go on in further tables, whatever the names and figures."""
    products = {f"Excavator_model_{number}": 1 for number in range(count)}
    tasks = [Task(task, dict.fromkeys(products, time), name="Fit the hydraulic pump")]
    line = Line(tasks=tasks, products=products, cycle_time=2 * time, stations=1)
    page = resized(open_page(result_of(line, Plan([[[task]]]))), A4)
    page.emulate_media(media="print")
    assert page.locator("#station-times td").evaluate_all(RIGHT_EDGE) <= A4
    page.evaluate("window.print = () => {}; document.getElementById('print-sheets').click()")
    assert page.locator(".sheet .products th").all_text_contents() == list(products)
    assert page.locator(".sheet td").evaluate_all(RIGHT_EDGE) <= A4


def test_a_link_shows_its_heading_below_the_bar(open_page):
    page = open_page(cab_result())
    for width in (PHONE, TABLET):
        resized(page, width).click("nav >> text=Timing")
        bar, heading = (page.locator(part).bounding_box() for part in ("nav", "#timing h2"))
        assert bar["height"] <= heading["y"] < 150


def test_a_sweep_has_its_outcomes_in_sight(open_page):
    page = open_page(drift_sweep(), write_sweep_html)
    for width in (PHONE, TABLET, 1024):
        assert resized(page, width).locator("#cases td").evaluate_all(RIGHT_EDGE) <= width


def test_a_sweep_marks_only_the_takts_over_the_cycle_time(open_page):
    """Product B overruns in both cases, and the takt is 11."""
    cases = [result_of(UNEVEN.replace(cycle_time=cycle), OVERRUNNING) for cycle in (10, 12)]
    rows = open_page(cases, write_sweep_html).locator("#cases tbody tr").all()
    assert [row.locator(".over").all_text_contents() for row in rows] == [["▲ 11.00"] * 2, []]
    assert "11.00" in rows[1].inner_text()


def test_a_simulation_is_not_shrunk_on_a_tablet(open_page):
    page = resized(open_page(simulate(UNEVEN, OVERRUNNING, flow="pulse")), TABLET)
    chart = page.locator("#units .chart svg")
    assert chart.bounding_box()["width"] == float(chart.get_attribute("width"))


def test_a_slight_overrun_is_not_drawn_as_the_cycle_time(open_page):
    tasks = [Task("a", {"A": 52.001, "B": 40})]
    line = Line(tasks=tasks, products={"A": 1, "B": 1}, cycle_time=52, stations=1)
    page = open_page(result_of(line, Plan([[["a"]]])))
    assert page.inner_text(".gauge.over") == "52.001 ▲\u00a0+0.001"
    assert "52.001" in page.inner_text("#tiles")
