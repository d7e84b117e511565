import pytest

from malbp import simulate
from malbp.flow.movement import FLOWS
from tests.flow.plain import line_of

HEAVY = "<b>Heavy</b></script>"
LINE, PLAN = line_of([{HEAVY: 9, "B": 9}, {HEAVY: 14, "B": 5}, {HEAVY: 8, "B": 8}], cycle_time=10)


@pytest.mark.parametrize("flow", FLOWS)
def test_the_chart_shows_the_overrun_and_follows_a_unit(open_page, flow):
    simulation = simulate(LINE.replace(drift=1), PLAN, flow=flow)
    page = open_page(simulation)
    assert page.locator("#verdict.caution").count() == 1
    assert page.locator("#units .late").count() >= 5
    assert (page.locator("#units .wait").count() > 0) == (flow != "conveyor")
    assert (page.locator("#units .helped").count() > 0) == (flow == "conveyor")
    assert f"({HEAVY}) at station 2" in page.locator("#units .followed").text_content()
    page.locator("#units .unit", has_text="(B) at station 1").nth(2).locator(".task").first.click()
    assert "(B) at station" in page.locator("#units .followed").text_content()


def test_a_line_with_no_work_has_a_page(open_page):
    simulation = simulate(*line_of([{"A": 0}], cycle_time=1), flow="free")
    page = open_page(simulation)
    assert "nothing to draw" in page.locator("#units").text_content()
