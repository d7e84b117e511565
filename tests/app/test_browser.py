"""The app in headless Chromium. Each test also fails on a script error or a foreign request."""

import openpyxl
import pytest

from malbp import Task
from tests.app.client import LINE, PLAN
from tests.cli.running import run

api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe is not installed")

PATIENCE = 240_000  # milliseconds, in which a first solve can compile
MARKUP = "<img src=x onerror=alert(1)>"
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""  # noqa: E501


@pytest.fixture
def page(browser, server):
    page, troubles = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(60_000)
    api.expect.set_options(timeout=60_000)
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.on("request", lambda r: server.address in r.url or troubles.append(r.url))
    yield page
    page.close()
    assert troubles == []


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def shows(page, words):
    api.expect(page.get_by_text(words).first).to_be_visible(timeout=PATIENCE)


def assert_accessible(page):
    found = axe.Axe().run(page).response["violations"]
    assert [(v["id"], v["nodes"]) for v in found if v["impact"] in ("serious", "critical")] == []


def block(page, task, station=None):
    return page.locator(f"{f'#station-{station}' if station else ''} [data-task={task}]")


def test_from_a_dropped_workbook_to_a_checked_export(page, server, tmp_path):
    """All seven steps as a planner takes them, each without a serious fault of accessibility."""
    book = openpyxl.Workbook()
    book.active.append(["Task", "Time (s)", "Predecessors", "Remark"])
    for task in LINE.tasks:
        book.active.append([task.id, task.times["A"], ", ".join(task.after), f"Fit {task.id}"])
    book.save(source := tmp_path / "pump.xlsx")
    page.goto(server.address)
    shows(page, "Try an example")
    assert_accessible(page)
    page.evaluate(DROP, [source.name, list(source.read_bytes())])
    api.expect(page.get_by_label("Role of Remark")).to_have_value("ignore")
    page.get_by_label("Role of Remark").select_option("name")
    shows(page, "Reset the roles")
    assert_accessible(page)

    press(page, "Set up the line")
    page.get_by_label("I know the demand").check()
    typed = {"Units to build": "360", "Working time": "1 h", "Stations": "3", "Crew limit": "2"}
    for label, value in typed.items():
        page.get_by_label(label, exact=True).fill(value)
    assert_accessible(page)
    press(page, "Go on to solve")
    press(page, "Find plans")
    shows(page, "3 workers on 3 stations, proved")
    assert_accessible(page)
    press(page, "Choose a plan")
    shows(page, "Plan 1: Recommended")
    assert_accessible(page)
    press(page, "Use this plan")

    # Task a comes before all but e, so only station 1 lights up.
    block(page, "a", 1).hover()
    page.mouse.down()
    page.locator("#station-3 .stack").hover(position={"x": 20, "y": 5}, force=True)
    api.expect(page.locator("#station-3 .lit-barred")).to_have_count(1)
    api.expect(page.locator("#station-1 .lit-fits")).to_have_count(1)
    page.mouse.up()
    api.expect(block(page, "a", 3)).to_contain_text("before its predecessor a")
    assert_accessible(page)
    press(page, "Undo")
    shows(page, "All kept")

    # With e pinned at station 1, three workers no longer do.
    block(page, "e", 3).drag_to(page.locator("#station-1 .stack"))
    api.expect(block(page, "e", 1)).to_be_visible()
    press(page, "Pin to this station")
    press(page, "Re-solve the rest")
    shows(page, "4 workers, proved to be the fewest possible with your pins")
    page.reload()
    shows(page, "1 more than the best plan")
    api.expect(block(page, "e", 1)).to_contain_text("Fit e")

    press(page, "Compare")
    api.expect(page.get_by_role("row", name="Workers").get_by_role("cell")).to_have_text(["3", "4"])
    assert_accessible(page)
    press(page, "Save")
    api.expect(page.locator(".sheet")).to_have_count(4)
    assert_accessible(page)
    for kind in ("workbook", "JSON"):
        with page.expect_download() as download:
            press(page, f"Save the {kind}")
        download.value.save_as(saved := tmp_path / download.value.suggested_filename)
        settings = ("--cycle-time", 10, "--stations", 3, "--max-workers", 2)
        assert "4 workers" in run("check", source, saved, *settings).output


def test_the_keyboard_moves_pins_changes_and_undoes(page, server, editing):
    """The focus stays on the task throughout."""
    page.goto(server.address)
    block(page, "a").focus()
    for key in ("ArrowRight", "ArrowRight", "Space", "ArrowRight", "Space"):
        page.keyboard.press(key)
    api.expect(block(page, "e", 3)).to_be_focused()
    page.keyboard.press("p")
    shows(page, "Pinned: 1 task")
    page.keyboard.press("Enter")
    page.get_by_label("Time (s)").fill("soon")
    page.keyboard.press("Enter")
    api.expect(page.locator("dialog [role=alert]")).to_contain_text("'soon' is not a number")
    assert_accessible(page)
    page.get_by_label("Time (s)").fill("3")
    page.keyboard.press("Enter")
    shows(page, "Station 3 takes 11")
    api.expect(block(page, "e", 3)).to_be_focused()
    for _ in range(3):
        page.keyboard.press("Control+z")
    api.expect(block(page, "e", 2)).to_be_visible()
    assert editing.stations == PLAN


def test_users_text_stays_text_and_a_lost_server_is_told(page, server, client):
    """Markup in a name, an id, a product or a unit makes no element, at any step."""
    tasks = [Task(MARKUP, {MARKUP: 4}, name=MARKUP), Task("b", {"B": 30}, [MARKUP])]
    line = LINE.replace(tasks=tasks, products={MARKUP: 1, "B": 1}, name=MARKUP, unit=MARKUP)
    client.open_plan(line, [[["b"]], [[MARKUP]]])
    client.do("keep", name=MARKUP)
    page.goto(server.address)
    for step in ("Open", "Set up", "Solve", "Compare", "Save", "Edit"):
        page.get_by_role("navigation").get_by_role("button", name=step).click()
        shows(page, MARKUP)
        assert page.locator("main img").count() == 0
    page.route("**/api/**", lambda route: route.abort())
    press(page, "Add a worker to station 1")
    shows(page, "The app is no longer running")


def test_a_proof_comes_with_a_caution_if_a_product_overruns(page, server, client):
    line = LINE.replace(tasks=[Task("a", {"A": 16, "B": 2})], products={"A": 1, "B": 1}, stations=1)
    client.open_plan(line, [[["a"]]])
    client.solve()
    page.goto(server.address)
    page.get_by_role("navigation").get_by_role("button", name="Solve").click()
    shows(page, "1 worker on 1 station, proved")
    shows(page, "The line may be slower than its cycle time")
