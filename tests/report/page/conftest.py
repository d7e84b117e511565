"""Headless Chromium. A test that opens a page also fails on a console message or a request."""

import os
import shutil

import pytest

from malbp.report import write_html


@pytest.fixture(scope="package")
def browser():
    api = pytest.importorskip("playwright.sync_api", reason="Playwright is not installed")
    with api.sync_playwright() as playwright:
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


@pytest.fixture
def open_page(browser, tmp_path):
    path, page, troubles = tmp_path / "page.html", browser.new_page(offline=True), []
    page.set_default_timeout(60_000)
    page.on("console", lambda message: troubles.append(message.text))
    page.on("pageerror", lambda error: troubles.append(error.stack))
    page.on("request", lambda request: troubles.extend({request.url} - {path.as_uri()}))

    def write_and_open(content, write=write_html, **options):
        write(content, path, **options)
        page.goto(path.as_uri())
        return page

    yield write_and_open
    page.close()
    assert troubles == []
