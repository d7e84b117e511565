import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

WARM_UP = """
import sys
from malbp.solving.methods import load_method, with_repair
for name in sys.argv[1:]:
    (with_repair(load_method(name)) if name == "hybrid" else load_method(name)).warm_up()
"""


def pytest_sessionstart(session):
    """Before a parallel run, compile each kernel once rather than in every worker."""
    config = session.config
    if getattr(config.option, "numprocesses", None) and not hasattr(config, "workerinput"):
        groups = (["hybrid"], ["ga-de", "demo", "sa"])  # the hybrid compiles dp's kernels too
        with ThreadPoolExecutor() as pool:
            commands = ([sys.executable, "-c", WARM_UP, *names] for names in groups)
            list(pool.map(subprocess.check_call, commands))


@pytest.fixture(scope="module")
def downloads(tmp_path_factory):
    return tmp_path_factory.mktemp("downloads")


@pytest.fixture(scope="module")
def browser(downloads):
    """Playwright holds the thread's event loop, so the browser must not outlive a module.

    It is Chromium, unless MALBP_FIREFOX names a Firefox to drive instead.
    """
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
        if path := os.environ.get("MALBP_FIREFOX"):
            firefox = playwright.firefox.launch(
                channel="moz-firefox", executable_path=path, downloads_path=downloads
            )
            yield firefox
            firefox.close()
            return
        names = (
            "chromium",
            "chromium-browser",
            "google-chrome",
            playwright.chromium.executable_path,
        )
        found = next(filter(None, map(shutil.which, names)), None)
        if found is None:
            give_up = pytest.fail if os.environ.get("MALBP_REQUIRE_BROWSER") else pytest.skip
            give_up("no Chromium; put one on PATH, or run `playwright install chromium`")
        chromium = playwright.chromium.launch(executable_path=found, timeout=180_000)
        yield chromium
        chromium.close()
