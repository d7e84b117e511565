"""Teams, traits, the rate and drift sweeps, in the browser."""

import pytest

from malbp import evaluate
from malbp.report.page.check import write_check_html
from malbp.report.page.sweep import write_sweep_html
from tests.report.plans import (
    BUS,
    BUS_PARTED,
    BUS_PLAN,
    FITTING,
    OVERRUNNING,
    UNEVEN,
    drift_sweep,
    result_of,
)
from tests.support import random_plan, tiny_line

GREEN = "rgb(29, 122, 76)"


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def is_green(page):
    return page.eval_on_selector("#verdict", "e => getComputedStyle(e).borderLeftColor") == GREEN


def test_gantt_draws_a_team_across_its_workers(open_page):
    """One tall bar for neighbours; two linked bars when a colleague's lane lies between."""
    page = open_page(result_of(BUS, BUS_PLAN, BUS_PARTED))
    [team], alone = page.locator("#gantt .team").all(), page.locator("#gantt .task").first
    assert int(team.get_attribute("height")) > 2 * int(alone.get_attribute("height"))
    assert team.text_content().endswith("workers 1, 2\nUses <i>hoist, roof\n2.00 to 8.00 min")
    assert texts(page, "#gantt .lane")[:2] == ["W1 right, fitter", "W2 fitter"]
    assert texts(page, "#yamazumi .trait")[:3] == ["right", "fitter", "fitter"]
    assert page.locator("#graph .node").count() == 4
    page.select_option("#plan", "2")
    assert [page.locator(f"#gantt .{kind}").count() for kind in ("team", "link")] == [2, 2]


def test_work_sheets_name_teammates_and_zones(open_page):
    """And the summary counts heads and hand-offs. Traits and zones stay text."""
    page = open_page(result_of(BUS, BUS_PLAN))
    assert texts(page, ".sheet td small") == [
        *("With worker 2", "Uses <i>hoist, roof", "With worker 1", "Uses <i>hoist, roof"),
        "Wait for seat (worker 1)",
        "Wait for panel (workers 1, 2)",
    ]
    assert "worker 3 (left, electrician, permit: <u>)" in texts(page, ".sheet h3")[2]
    assert "1 electrician, 2 fitter" in page.inner_text("#heads")
    assert {"Hand-offs1", "Efficiency60.0%"} < set(texts(page, "#tiles > div > div"))


@pytest.mark.parametrize("seed", range(4))
def test_gantt_has_the_evaluators_times_under_floor_rules(open_page, seed):
    """Whatever the teams wait for, and whether or not the plan is valid."""
    line = tiny_line(seed, most_tasks=12, floor=True)
    plan = random_plan(line, seed)
    page = open_page(line, lambda line, path: write_check_html(line, plan, path))
    evaluation, drawn = evaluate(line, plan), {}
    for tip in texts(page, "#gantt .task"):
        task_id, *_, span = tip.split("\n")
        drawn.setdefault(task_id, set()).add(tuple(map(float, span.split(" to "))))
    for task in line.tasks:
        start, end = evaluation.start[task.id], evaluation.end[task.id]
        spans = {(round(start[p], 2), round(end[p], 2)) for p in task.times if task.times[p]}
        assert drawn.get(task.id, set()) == spans


def test_rate_follows_the_chosen_plan(open_page):
    """A proof is green only if neither its own plan nor the chosen one overruns."""
    page = open_page(result_of(UNEVEN, OVERRUNNING, FITTING))
    assert page.inner_text("#rate").startswith("Plan 1: Product B overruns by 3 min")
    assert texts(page, "#front-table td:last-child") == ["11.00", "holds"]
    assert not is_green(page)
    page.select_option("#plan", "2")
    assert page.inner_text("#rate").startswith("Plan 2: No product overruns")
    assert page.inner_text("#overrun") == ""
    assert not is_green(page)
    page = open_page(result_of(UNEVEN, FITTING, OVERRUNNING, workers_lower_bound=3))
    assert is_green(page)
    page.select_option("#plan", "2")
    assert texts(page, "#rate code") == ["drift=3.0", "cycle_rule='every-product'"]
    assert not is_green(page)


def test_sweep_page_charts_workers_against_drift(open_page):
    """A drift of 0 is a case like any other."""
    page = open_page(drift_sweep(), write_sweep_html)
    assert [tip.split("\n")[:2] for tip in texts(page, ".dot")] == [
        ["Drift 0", "3 workers"],
        ["Drift 2", "3 workers"],
        ["Drift 4", "2 workers"],
    ]
    assert texts(page, "tr:last-child td")[:4] == ["4", "2", "2", "1 (0.25/min)"]
    assert texts(page, "tr:last-child td.over") == ["▲ 11.00", "▲ 11.00"]


def test_sweep_page_keeps_a_share_of_the_cycle_in_one_series(open_page):
    """10% is another drift at each cycle time."""
    lines = [
        UNEVEN.replace(cycle_time=c, drift=c * share) for c in (10, 11, 12) for share in (0, 0.1)
    ]
    page = open_page([result_of(line, FITTING) for line in lines], write_sweep_html)
    assert texts(page, ".legend span") == ["Cycle rule: drift of 0 min", "Cycle rule: drift of 10%"]
