"""Using a page without a mouse."""

from pathlib import Path

from playwright.sync_api import expect

WATCHER = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
MOST_STOPS = 150


def tab_to(control, key="Tab"):
    """Presses Tab until the control has the focus."""
    expect(control).to_be_visible()
    control.page.wait_for_load_state()
    for _ in range(MOST_STOPS):
        if control.evaluate("control => control === document.activeElement"):
            return
        control.page.keyboard.press(key)
    raise AssertionError(f"{key} does not reach {control}")


def skip_to_content(page):
    page.keyboard.press("Tab")
    expect(page.locator(".skip")).to_be_focused()
    expect(page.locator(".skip")).to_be_in_viewport(ratio=1)
    page.keyboard.press("Enter")


def keyboard_faults(page, listed=()):
    """Tabs through a page that has just been opened. `listed` are addresses that another page links to."""
    watcher = page.evaluate_handle(WATCHER)
    stops = watcher.evaluate("watcher => watcher.watch()")
    page.press(".skip", "Enter")
    expect(page.locator("main")).to_be_focused()
    for _ in range(stops):
        page.keyboard.press("Tab")
    # Tab also stops in frames, on scrolling boxes and at each part of a date.
    for _ in range(MOST_STOPS):
        if watcher.evaluate("watcher => watcher.isThrough()"):
            break
        page.keyboard.press("Tab")
    return watcher.evaluate("(watcher, listed) => watcher.faults(listed)", list(listed))
