"""A test that opens a page also fails on a console message or a request."""

import pytest

from malbp.report import write_html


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
