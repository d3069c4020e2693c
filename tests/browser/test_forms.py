from playwright.sync_api import expect

from tests.browser.steps import log_in


def test_a_wrong_value_in_a_closed_fold_is_shown(page, transactional_db, fukuoka, epidemiologist):
    log_in(page, epidemiologist)
    page.goto("/weekly/new/")
    page.click(".fold summary")
    page.fill("[name=years]", "-1")
    page.click(".fold summary")
    page.click("main form button")
    expect(page.locator("[name=years]")).to_be_focused()
