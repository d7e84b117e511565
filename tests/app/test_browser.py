"""The app in a headless browser. Each test also fails on a script error or a foreign request."""

import os
import re

import openpyxl
import pytest

from malbp import Task
from tests.app.client import LINE, PLAN, SHEET
from tests.cli.running import run

api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
axe = pytest.importorskip("axe_playwright_python.sync_playwright", reason="axe is not installed")

PATIENCE = 240_000  # milliseconds, in which a first solve can compile
IN_FIREFOX = "MALBP_FIREFOX" in os.environ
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


def step(page, name):
    page.get_by_role("navigation").get_by_role("button", name=name).click()


def drop(page, name, data):
    page.evaluate(DROP, [name, list(data)])


def enter(page, label, text):
    page.get_by_label(label).first.fill(text)
    page.keyboard.press("Enter")


def download(page, name, folder):
    """Press a button, and return the file that it saves."""
    if not IN_FIREFOX:
        with page.expect_download() as saving:
            press(page, name)
        saving.value.save_as(path := folder / saving.value.suggested_filename)
        return path
    before = set(folder.iterdir())  # Playwright is not told of a stock Firefox's downloads
    press(page, name)
    for _ in range(PATIENCE // 100):
        page.wait_for_timeout(100)
        if len(new := {*folder.iterdir()} - before) == 1 and (path := new.pop()).stat().st_size:
            return path
    pytest.fail("nothing was saved")


def block(page, task, station=None):
    return page.locator(f"{f'#station-{station}' if station else ''} [data-task={task}]")


def test_from_a_dropped_workbook_to_a_checked_export(page, server, tmp_path, downloads):
    """A new line as a planner takes it, each step without a serious fault of accessibility."""
    book = openpyxl.Workbook()
    book.active.append(["Task", "Time (s)", "Predecessors", "Remark"])
    for task in LINE.tasks:
        book.active.append([task.id, task.times["A"], ", ".join(task.after), f"Fit {task.id}"])
    book.save(source := tmp_path / "pump.xlsx")
    page.goto(server.address)
    shows(page, "Try an example")
    assert_accessible(page)
    drop(page, source.name, source.read_bytes())
    api.expect(page.get_by_label("Role of Remark")).to_have_value(re.compile("ignore|info"))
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

    step(page, "Compare")
    api.expect(page.get_by_role("row", name="Workers").get_by_role("cell")).to_have_text(["3", "4"])
    assert_accessible(page)
    step(page, "Save")
    api.expect(page.locator(".sheet")).to_have_count(4)
    assert_accessible(page)
    for kind in ("workbook", "JSON"):
        saved = download(page, f"Save the {kind}", downloads)
        settings = ("--cycle-time", 10, "--stations", 3, "--max-workers", 2)
        assert "4 workers" in run("check", source, saved, *settings).output


def test_the_keyboard_moves_pins_changes_and_undoes(page, server, editing):
    """The focus stays on the task throughout."""
    page.goto(f"{server.address}#edit")
    block(page, "a").focus()
    for key in ("ArrowRight", "ArrowRight", "Space", "ArrowRight", "Space"):
        page.keyboard.press(key)
    api.expect(block(page, "e", 3)).to_be_focused()
    page.keyboard.press("p")
    shows(page, "Pinned: 1 task")
    page.keyboard.press("Enter")
    page.get_by_label("Time (s)").fill("soon")
    page.keyboard.press("Enter")
    api.expect(page.locator("dialog small.over")).to_contain_text("'soon' is not a number")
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
    for name in ("Open", "Today", "Set up", "Tasks", "Solve", "Changes", "Compare", "Save", "Edit"):
        step(page, name)
        shows(page, MARKUP)
        assert page.locator("main img").count() == 0
    page.route("**/api/**", lambda route: route.abort())
    press(page, "Add a worker to station 1")
    shows(page, "The app is no longer running")


def test_a_proof_comes_with_a_caution_if_a_product_overruns(page, server, client):
    tasks = [Task("a", {"A": 16, "B": 2}), Task("b", {"A": 9, "B": 9})]
    line = LINE.replace(tasks=tasks, products={"A": 1, "B": 1}, stations=2)
    client.open_plan(line, [[["a"]], [["b"]]])
    client.solve()
    page.goto(server.address)
    step(page, "Solve")
    shows(page, "2 workers on 2 stations, proved")
    shows(page, "The line may be slower than its cycle time")
    step(page, "Edit")
    shows(page, "may miss 10")
    press(page, "Plan for a conveyor")
    shows(page, "All kept")


def test_from_todays_sheet_to_the_change_list_with_second_thoughts(page, server, downloads):
    """A slip in the demand, a frozen station, a new task, an arc, a mended file and a colleague."""
    page.goto(server.address)
    shows(page, "Try an example")
    drop(page, "today.csv", SHEET)
    api.expect(page.get_by_role("row", name="ST10")).to_contain_text("Bottleneck")
    assert_accessible(page)
    page.get_by_label("I know the demand").check()
    enter(page, "Units to build", "300 a day")
    enter(page, "Working time", "1h")
    shows(page, "Type a number")
    step(page, "Edit")
    shows(page, "Mend a setting first")
    press(page, "Units to build")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.type("360\t")
    step(page, "Today")
    enter(page, "Most people", "3")
    page.get_by_label("Freeze ST20").click()
    press(page, "Find the least change")
    shows(page, "No plan exists for at most 3 people with the frozen stations")
    press(page, "Unpin and unfreeze all")
    shows(page, "3 people, 1 reassignment")
    press(page, "See the changes")
    api.expect(page.locator(".person", has_text="is freed")).to_contain_text("to Dov at ST30")
    assert_accessible(page)

    step(page, "Tasks")
    press(page, "Add a task")
    page.get_by_label("Task id", exact=True).fill("g")
    page.get_by_label("Time (s)").fill("1")
    page.keyboard.press("Enter")
    api.expect(page.locator("[data-node=g]")).to_have_attribute("aria-pressed", "true")
    press(page, "Add an arc from another task")
    page.locator("[data-node=b]").click()
    shows(page, "Add the arc from b to g")
    page.get_by_label("Find a task").fill("007")
    api.expect(page.locator(".picked tr")).to_have_text([re.compile("^a")])
    assert_accessible(page)

    step(page, "Edit")
    block(page, "g").drag_to(page.locator("#station-2 .stack"), target_position={"x": 9, "y": 9})
    shows(page, "All kept")
    drop(page, "today (1).csv", SHEET.replace(b"b,5", b"b,4"))
    shows(page, "Against the one before: Other times: task b")
    step(page, "Changes")
    press(page, "Work sheets of the changed posts")
    api.expect(page.locator(".sheet")).to_have_count(2)
    saved = download(page, "Save the project", downloads)
    drop(page, "floor.csv", b"Station,Task\nST10,a\nST10,b\nST20,c\nST20,d\nST30,e\nST30,f\n")
    press(page, "Today's plan for this line")
    shows(page, "1 task has no place in it")
    drop(page, saved.name, saved.read_bytes())
    api.expect(block(page, "g", 2)).to_be_visible()


def test_what_is_typed_and_clicked_acts_once_and_on_what_was_seen(page, server, editing):
    page.goto(f"{server.address}#edit")
    page.get_by_role("button", name="Remove worker 1 of station 2").dblclick(delay=150)
    api.expect(page.locator("#station-2 .worker")).to_have_count(1)
    assert page.evaluate("document.activeElement.closest('#station-2') !== null")
    press(page, "Undo")
    api.expect(page.locator("#station-2 .worker")).to_have_count(2)
    api.expect(page.locator("#undo")).to_be_focused()

    # An arrow key only steps through a menu.
    block(page, "e").click()
    page.get_by_label("Move to").focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    assert editing.refresh()["undo"] == ""
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    api.expect(page.locator("#station-2 [data-worker='1'] [data-task=e]")).to_be_visible()

    # A form is for the work as it was when it opened.
    press(page, "Change…")
    page.get_by_label("Time (s)").fill("1")
    editing.refresh()
    editing.change("e", name="Theirs")
    page.keyboard.press("Enter")
    api.expect(page.locator("dialog")).to_contain_text("(last: change task e)")
    page.keyboard.press("Escape")

    # A field that is edited back to its value holds nothing over an undo, or for the next file.
    step(page, "Set up")
    takt = page.get_by_label("Cycle time (s)")
    enter(page, "Cycle time (s)", "30")
    shows(page, "30 s")
    takt.press_sequentially("0")
    page.keyboard.press("Backspace")
    page.keyboard.press("Tab")
    press(page, "Undo")
    api.expect(takt).to_have_value("10")
    page.get_by_label("Crew limit").fill("7")
    drop(page, "other.csv", b"Task,Time,After\nx,1,\ny,1,x\n")
    api.expect(page.get_by_role("heading", level=1)).to_have_text("other.csv")
    step(page, "Set up")
    api.expect(page.get_by_label("Crew limit")).to_have_value("1")
    step(page, "Open")
    press(page, "pump.json")
    api.expect(page.locator(".brand")).to_contain_text("pump.json")
    step(page, "Open")
    api.expect(page.locator(".picks").last).to_contain_text("other.csv")


@pytest.mark.skipif(IN_FIREFOX, reason="a stock Firefox cannot be told to lay out for print")
def test_prints_fit_the_paper(page, server, client):
    """Work sheets for ten products, and six scenarios, within the width of A4."""
    products = dict.fromkeys((f"Model {number}" for number in range(10)), 1)
    tasks = [Task(i, dict.fromkeys(products, 123.5), name="Fit the side window") for i in "ab"]
    client.open_plan(
        LINE.replace(tasks=tasks, products=products, cycle_time=300, stations=1), [[["a", "b"]]]
    )
    for number in range(6):
        client.do("keep", name=f"Scenario number {number}")
    page.set_viewport_size({"width": 703, "height": 1000})  # between the margins
    for name, table in (("save", ".sheet table"), ("compare", ".scenarios")):
        page.goto(f"{server.address}#{name}")
        page.emulate_media(media="print")
        api.expect(page.locator(table).first).to_be_visible()
        edges = page.locator(table).evaluate_all(
            "all => all.map(t => t.getBoundingClientRect().right)"
        )
        assert max(edges) <= 703
