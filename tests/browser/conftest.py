import os
import shutil
from urllib.parse import urlsplit

import pytest

from tests.conftest import missing

QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.fixture(scope="module")
def browser():
    """For one module only: while Playwright runs, Django gives this thread other database connections."""
    names = (os.environ.get("HOKENJO_TEST_BROWSER", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        missing("Chromium")
    from playwright.sync_api import sync_playwright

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
        page.set_default_timeout(45_000)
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
