import json
import shlex

import requests
from playwright.sync_api import expect

from apps.registry.models import Count
from tests.alerts.builders import report, weeks_ago
from tests.browser.steps import log_in, make_token


def send(example, token):
    """Does what the page's curl command says."""
    _curl, url, *words = shlex.split(example.replace("\\\n", "").replace("$TOKEN", token))
    options = list(zip(words[::2], words[1::2], strict=True))
    headers = dict(value.split(": ") for flag, value in options if flag == "-H")
    body = dict(options).get("-d")
    answer = requests.request("POST" if body else "GET", url, headers=headers, json=body and json.loads(body))
    assert answer.ok, answer.text
    return answer.json()


def test_a_programmer_posts_counts_and_reads_alerts_from_the_api_page_alone(page, fukuoka, epidemiologist):
    report(weeks_ago(1, what="インフルエンザ"))
    log_in(page, epidemiologist.username)
    token = make_token(page)
    page.goto("/api/")
    post = page.inner_text("#post-counts")
    assert (send(post, token)["new"], Count.objects.count()) == (1, 0)
    assert (send(post.replace(', "dry_run": true', ""), token)["new"], Count.objects.get().value) == (1, 25)
    assert "インフルエンザ" in send(page.inner_text("#read-alerts"), token)["results"][0]["title"]

    page.get_by_role("link", name="操作の一覧").click()
    operation = page.locator("#operations-alerts-alerts_list")
    operation.get_by_role("button").first.click()
    operation.get_by_role("button", name="Try it out").click()
    operation.get_by_role("button", name="Execute").click()
    expect(operation.locator(".live-responses-table")).to_contain_text("インフルエンザ", timeout=60_000)
