"""The pages in headless Chromium."""

import pytest

from malbp import InputError, Plan, Result, Status, evaluate
from malbp.examples import example, generate
from malbp.problem.result import Settings
from malbp.report.page.sweep import write_sweep_html
from tests.report.plans import (
    AWKWARD,
    BUS,
    BUS_PLAN,
    CAB_BEST,
    CAB_SLOW,
    FITTING,
    OVERRUNNING,
    UNEVEN,
    awkward_result,
    cab_result,
    greedy_plan,
    result_of,
)
from tests.support import simple_line

PARTS = ("front-chart", "tiles", "yamazumi", "station-times", "gantt", "graph", "work-sheets")


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def drawn(page):
    return [page.inner_html(f"#{part}") for part in PARTS]


def test_page_redraws_everything_for_another_plan(open_page):
    """A row, a dot and the menu each choose a plan, and every chart follows."""
    page = open_page(cab_result())
    first = drawn(page)
    assert page.locator("#front-chart").is_hidden()
    page.click("text=See all 2 plans")
    page.click("#front-table tbody tr:nth-child(2)")
    second = drawn(page)
    assert all(before != after for before, after in zip(first, second, strict=True))
    assert page.locator(".sheet").count() == 4
    assert texts(page, ".sheet td small") == ["Wait for 50 Fit air conditioner (worker 1)"]
    page.locator(".dot", has_text="Plan 1:").click()
    assert drawn(page) == first
    page.select_option("#plan", "2")
    assert drawn(page) == second
    assert drawn(open_page(cab_result(), plan=2)) == second


def test_page_opens_on_the_short_list(open_page):
    """A card chooses its plan and keeps the focus, and the plan comes before the scatter chart."""
    page = open_page(result_of(UNEVEN, OVERRUNNING, FITTING))
    assert texts(page, ".choice b") == ["Recommended", "No overruns, with 1 more worker"]
    page.locator(".choice").last.press("Enter")
    assert (
        page.locator(".choice[aria-pressed=true]:focus span").inner_text() == "Plan 2 · 3 workers"
    )
    assert page.locator(".sheet").count() == 3
    assert page.locator("#loads ~ #front").count() == 1


def test_page_shows_the_evaluators_times(open_page):
    """Every Gantt bar, station time, overrun and arc of a plan with much waiting is right."""
    line = example("frame226")
    plan = greedy_plan(line, [2, 3] * 6)
    page, evaluation = open_page(result_of(line, plan)), evaluate(line, plan)
    bars = [
        f"{i} {line.task(i).name}\n{evaluation.start[i][p]:.2f} to {evaluation.end[i][p]:.2f} min"
        for i in line.loads
        for p in line.products
        if line.task(i).times[p]
    ]
    assert sorted(texts(page, "#gantt .task")) == sorted(bars)
    assert page.locator("#gantt .wait").count() > 20
    times = [t for s in evaluation.stations for t in (*s.times.values(), s.average_time)]
    shown = [float(text.split()[0]) for text in texts(page, ".gauge")]
    assert shown == pytest.approx(times, abs=0.006)
    assert page.locator(".gauge.over").count() == sum(time > 52.000001 for time in times) > 0
    assert page.locator("#graph .node").count() == 226
    assert f"{evaluation.load_std:.2f} min" in page.inner_text("#tiles")


def test_work_sheets_give_the_evaluators_starts(open_page):
    """The second worker waits for the team to gather, and the third for a hand-off."""
    page = open_page(result_of(BUS, BUS_PLAN))
    assert texts(page, ".sheet td:nth-child(4)") == ["0.00", "2.00", "2.00", "0.00", "8.00"]


def test_page_fits_a_phone_without_shrinking_its_charts(open_page):
    """Nothing runs off the screen, every bar is there, and paper gets the wide layout."""
    line = example("frame36")
    page = open_page(result_of(line, greedy_plan(line, [3, 3])))
    blocks = page.locator("#yamazumi .task").count()
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_selector("#yamazumi svg[width='336']")
    drawn_widths = "charts => charts.map(chart => chart.getBoundingClientRect().width)"
    assert set(page.locator("#yamazumi svg, #gantt svg").evaluate_all(drawn_widths)) == {336}
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("#yamazumi .task").count() == blocks
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#yamazumi svg[width='1100']").count() == 1


def test_page_narrows_to_a_station_and_a_product(open_page):
    """Station 2 of the cab has three tasks, and product A skips one of them."""
    page = open_page(cab_result())
    page.select_option("#shown", label="Station 2")
    page.select_option("#product", label="Product A")
    assert [text.split()[0] for text in texts(page, "#gantt .task")] == ["70", "80"]
    assert page.locator(".sheet").count() == 1
    assert page.inner_text("#timing .partial") == "Showing station 2 of 2."


def test_page_keeps_names_as_text(open_page):
    """Markup in an id, a name, a product or a unit is shown, not obeyed."""
    page = open_page(awkward_result())
    assert page.inner_text("h1") == AWKWARD[0]
    assert texts(page, ".sheet td:nth-child(3)") == AWKWARD
    assert AWKWARD[0] in page.inner_text("#rules")
    assert page.locator("#x, r, th u, th i, dd u").count() == 0


def test_page_shows_before_and_after(open_page):
    """Today's plan may be too slow, lack a task, hold a dropped one and leave a station empty."""
    current = Plan([CAB_SLOW.stations[0], [["50", "60", "99"]], []])
    page = open_page(cab_result(settings=Settings(current=current)))
    assert texts(page, "#moves li") == ["S1 → S2 70 Hang door", "S2 → S1 60 Glaze windows"]
    assert page.locator("#yamazumi-today .task").count() == 7
    changes = page.inner_text("#changes")
    assert "Station 1 takes 52.625 on average" in changes
    assert "New tasks\n80 Test and inspect" in changes


def test_page_prints_one_work_sheet_per_page(open_page):
    """The button leaves only the work sheets on paper: three workers, three pages."""
    page = open_page(cab_result())
    page.evaluate("window.print = () => {}")
    page.click("#print-sheets")
    assert page.pdf().count(b"/Type /Page\n") == 3


def test_page_draws_a_line_with_no_work(open_page):
    """One task that takes no time gives scales with no extent, which must not break a chart."""
    line = simple_line({"a": 0}, cycle_time=1e-6, stations=1)
    page = open_page(result_of(line, Plan([[["a"]]])))
    assert "NaN" not in page.inner_html("#yamazumi") + page.inner_html("#gantt")
    assert page.locator(".sheet").count() == 1


def test_page_opens_a_huge_line_on_a_stretch_of_stations(open_page):
    """It draws part of the line at first, says so, and offers the rest."""
    line = generate(2400, products=2, max_workers=1, stations=120, slack=0.2)
    page = open_page(result_of(line, greedy_plan(line, [1] * 120)))
    assert page.inner_text("#sheets .partial") == "Showing stations 1 to 50 of 120."
    page.select_option("#shown", label="Stations 101 to 120")
    assert page.locator(".sheet").count() == 20


def test_sweep_page_charts_plans_bounds_and_failures(open_page):
    """Each crew limit is a series; a gap is a whisker; impossible and not found differ."""
    cab = example("cab")
    results = [
        result_of(
            cab.replace(cycle_time=cycle, max_workers=crew), CAB_BEST, workers_lower_bound=low
        )
        for crew in (2, 3)
        for cycle, low in ((65, 2), (52, 3))
    ]
    results += [
        Result(line=cab.replace(cycle_time=10), status=Status.INFEASIBLE, reason="<b>too slow"),
        Result(line=cab.replace(cycle_time=40), status=Status.UNKNOWN, workers_lower_bound=4),
    ]
    page = open_page(results, write_sweep_html)
    assert texts(page, ".legend span") == ["Crew limit: 2", "Crew limit: 3"]
    assert [page.locator(mark).count() for mark in (".dot", ".gap")] == [4, 2]
    assert [text[0] for text in texts(page, ".no-plan")] == ["✕", "?"]
    assert texts(page, "tbody:first-of-type td:last-child") == [
        "No plan exists, and that is proved: <b>too slow.",
        "No plan was found in time. That is no proof: one may still exist.",
        "Proved fewest",
        "Gap of at most 1 worker",
    ]
    assert "NaN" not in open_page(results[-1:], write_sweep_html).inner_html("#chart")


def test_sweep_page_keeps_one_series_when_stations_were_open(open_page, tmp_path):
    """A station count that the solver chose is no setting; and no cases at all is an error."""
    found = cab_result(stations_lower_bound=2)
    line = found.line.replace(stations=None, cycle_time=10)
    failed = Result(line=line, status=Status.UNKNOWN)
    assert open_page([found, failed], write_sweep_html).locator("tbody").count() == 1
    with pytest.raises(InputError, match="at least one case"):
        write_sweep_html([], tmp_path / "none.html")
