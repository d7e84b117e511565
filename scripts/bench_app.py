"""How long the app takes to answer a drop. Needs Playwright and Chromium.

Tasks are dragged with the mouse in a real browser, against a real server. `drop` runs from letting
go until the re-timed plan has been painted, and `light` from the first move until the places are.
"""

import argparse
import os
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarking import finished, show
from playwright.sync_api import Page, sync_playwright

import malbp
from malbp.examples import example, generate
from malbp.io import write_result

TARGETS = {226: 100, 2_260: 500}  # milliseconds for a drop, by tasks
SOLVING_SECONDS = 20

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


def drags(page: Page, line: malbp.Line, count: int) -> Iterator[tuple[float, float]]:
    """Open a solved line in a new server, and drag long tasks to the next station."""
    result = finished(malbp.solve(line, goal="workers", time_limit=SOLVING_SECONDS))
    station_of = result.plans[0].station_by_task()
    longest = sorted(line.loads, key=line.loads.__getitem__)[len(line.tasks) // 2 :]
    with tempfile.TemporaryDirectory() as folder:
        write_result(result, saved := Path(folder, "result.json"))
        command = [sys.executable, "-m", "malbp", "app", str(saved), "--no-browser"]
        env = os.environ | {"MALBP_APP_DIR": folder}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                page.goto(server.stdout.readline().strip())
                for task in random.Random(0).sample(longest, count):
                    yield drag(page, task, station_of[task] - 1 or 2)
            finally:
                server.terminate()


def rows(page: Page, count: int) -> Iterator[tuple[object, ...]]:
    for line in (example("frame226"), generate(2_260, products=3, max_workers=3)):
        lights, drops = zip(*drags(page, line, count), strict=True)
        times = (statistics.median(drops), max(drops), statistics.median(lights))
        yield len(line.tasks), TARGETS[len(line.tasks)], *map(round, times)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drops", type=int, default=20)
    drops = parser.parse_args().drops
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        header = ("tasks", "target, ms", "drop, median", "drop, worst", "light, median")
        show(header, rows(page, drops))
