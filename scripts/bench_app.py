"""How long the app takes to answer a drop. Needs Playwright and Chromium.

Tasks are dragged with the mouse in a real browser, against a real server. `drop` runs from letting
go until the re-timed plan has been painted, and `light` from the first move until the places are.
With --release, the same drags are made in that release's app too, turn by turn.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from benchmarking import finished, show
from playwright.sync_api import Browser, Page, ViewportSize, sync_playwright

import malbp
from malbp.examples import generate
from malbp.io import write_result

SIZES, SOLVING_SECONDS = (226, 1_000, 2_260), 5
SETTLING_SECONDS = 3  # for a new server to load the solver in the background
LAPTOP: ViewportSize = {"width": 1366, "height": 768}

# Resolves to the milliseconds from an event until a selector matches and that frame is painted.
STOPWATCH = """([event, selector]) => {
  window.timed = new Promise((resolve) => addEventListener(event, ({ timeStamp }) => {
    const watcher = new MutationObserver(() => {
      if (!document.querySelector(selector)) return;
      watcher.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
    });
    watcher.observe(document.body, { subtree: true, attributes: true, childList: true });
  }, { once: true, capture: true }));
}"""


def drag(page: Page, task: str, station: int) -> tuple[float, float]:
    """Drag a task to a station, and return the milliseconds to light the places and to drop."""
    block = page.locator(f'[data-task="{task}"]')
    block.evaluate("block => block.scrollIntoView({ block: 'center' })")
    block.hover()
    page.mouse.down()
    page.evaluate(STOPWATCH, ["pointermove", "[class*=lit-]"])
    target = page.locator(f"#station-{station} .stack").first
    target.hover(force=True)
    light = page.evaluate("window.timed")
    target.evaluate("stack => stack.scrollIntoView({ block: 'center' })")
    target.hover(force=True)
    page.evaluate(STOPWATCH, ["pointerup", f'#station-{station} [data-task="{task}"]'])
    page.mouse.up()
    return light, page.evaluate("window.timed")


@contextmanager
def opened(browser: Browser, python: str, saved: Path) -> Iterator[Page]:
    """Open a result at the step Edit of a new server."""
    command = [python, "-m", "malbp", "app", str(saved), "--no-browser"]
    with tempfile.TemporaryDirectory() as folder, browser.new_context(viewport=LAPTOP) as window:
        env = os.environ | {"MALBP_APP_DIR": folder}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                page = window.new_page()
                page.goto(server.stdout.readline().strip() + "#edit")
                yield page
            finally:
                server.terminate()


def rows(
    browser: Browser, pythons: Mapping[str, str], options: Namespace
) -> Iterator[tuple[object, ...]]:
    """Long tasks of a solved line are dragged to the next station."""
    for size in options.tasks:
        line = generate(size, products=3, max_workers=3)
        result = finished(malbp.solve(line, goal="workers", time_limit=SOLVING_SECONDS))
        station_of = result.plans[0].station_by_task()
        longest = sorted(line.loads, key=line.loads.__getitem__)[len(line.tasks) // 2 :]
        with ExitStack() as stack:
            saved = Path(stack.enter_context(tempfile.TemporaryDirectory()), "result.json")
            write_result(result, saved)
            pages = [stack.enter_context(opened(browser, one, saved)) for one in pythons.values()]
            time.sleep(SETTLING_SECONDS)
            timed = [
                [drag(page, task, station_of[task] - 1 or 2) for page in pages]
                for task in random.Random(0).sample(longest, options.drops)
            ]
        for name, own in zip(pythons, zip(*timed, strict=True), strict=True):
            lights, drops = zip(*own, strict=True)
            times = (statistics.median(drops), max(drops), statistics.median(lights))
            yield name, size, *map(round, times)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drops", type=int, default=20)
    parser.add_argument("--tasks", type=int, nargs="+", default=SIZES)
    parser.add_argument("--release", help="the Python of an environment with an earlier release")
    options = parser.parse_args()
    pythons = {"this": sys.executable} | ({"release": options.release} if options.release else {})
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        header = ("app", "tasks", "drop, median, ms", "drop, worst", "light, median")
        show(header, rows(browser, pythons, options))
