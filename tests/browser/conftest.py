import os
import shutil
from urllib.parse import urlsplit

import pytest

from tests.conftest import missing

PATIENCE = 120_000  # milliseconds. Only a failing test waits so long; a busy machine must not fail one.
TOWN = "40522"
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, Django gives this thread other database connections."""
    names = (os.environ.get("HOKENJO_TEST_BROWSER", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        missing("Chromium")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)

    # Playwright keeps an event loop in this thread, which Django mistakes for async code.
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


@pytest.fixture
def open_page(browser):
    """Opens a tab on a site. The test fails on a console error or a request to another host."""
    faults, contexts = [], []

    def only_own_host(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    def open_tab(base_url, width=1366, height=768):
        context = browser.new_context(base_url=base_url, viewport={"width": width, "height": height}, locale="ja-JP")
        contexts.append(context)
        context.route(lambda url: urlsplit(url).netloc != urlsplit(base_url).netloc, only_own_host)
        page = context.new_page()
        page.set_default_timeout(PATIENCE)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    yield open_tab
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(open_page, live_server):
    return open_page(live_server.url)


@pytest.fixture
def liver_cancer(transactional_db, fukuoka, store):
    """25 deaths in five years, where Japan's rates would give 10."""
    lines = []
    for year in range(2020, 2025):
        for area, scale, liver in (("00", 10_000, 20_000), (TOWN, 1, 5), ("40207", 4, 8)):
            for sex in ("male", "female"):
                lines += [
                    f"population,{area},{year},{sex},{age},,{n * scale}" for age, n in (("0-64", 5000), ("65+", 2000))
                ]
            for cause, deaths in (("", 150 * scale), ("02100", 40 * scale), ("02106", liver)):
                lines += [f"deaths,{area},{year},,0-64,{cause},0", f"deaths,{area},{year},,65+,{cause},{deaths}"]
    store(*lines)
