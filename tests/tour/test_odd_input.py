"""Good input with one odd value in it: in an address, a filter, a form or the API."""

import copy
import json
import random
import traceback
from urllib.parse import urljoin

import pytest
from django.urls import NoReverseMatch, reverse
from rest_framework.throttling import UserRateThrottle

from tests.tour.conftest import DEPTH
from tests.tour.database import undone
from tests.tour.reading import Page
from tests.tour.routes import READABLE, ROUTES

HUGE = "9" * 30
TEXTS = ["", "a\0b", HUGE, "-1", "0", "1e999", "nan", "²", "あ" * 300, "9999-12-31", "0001-01-01", "9999-W52", "0000"]
VALUES = [*TEXTS, "\ud800", int(HUGE), 2**31, -1, 0, 1e308, 1e-308, None, True, [], {}, [[]], [None]]
UNLISTED_FILTERS = ["page", "download", "table", "run", "like", "saved", "series", "example", "next", "preset"]


@pytest.fixture
def attempt(db, visitor, monkeypatch):
    """Sends a request as the administrator. The test fails at its end if any raised an error."""
    monkeypatch.setattr(UserRateThrottle, "allow_request", lambda *arguments: True)
    client, faults = visitor("admin"), {}

    def send(method, url, data=None, *, odd="", **options):
        try:
            with undone():
                return getattr(client, method.lower())(url, data, **options)
        except Exception as error:
            ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "apps" in frame.filename]
            place = f"{ours[-1].filename}:{ours[-1].lineno}" if ours else ""
            faults.setdefault((place, type(error)), f"{method} {url} {odd!a:.80}: {error!a:.200} at {place}")

    yield send
    assert not faults, "\n".join(faults.values())


def some(choices, count):
    return random.Random(ascii(choices)).sample(choices, min(len(choices), count * DEPTH))


def test_an_odd_address_is_not_found(attempt, samples):
    for route in (route for route in ROUTES if route.samples and route.name != "accounts:set_password"):
        for odd in (HUGE, "²", "a\0b"):
            try:
                url = reverse(route.name, args=[*(getattr(samples, name) for name in route.samples[:-1]), odd])
            except NoReverseMatch:
                continue
            for method in route.access:
                answer = attempt(method, url, odd=odd)
                assert answer is None or answer.status_code in (400, 404), f"{method} {url}"


def test_odd_values_in_filters_and_forms(attempt, samples):
    for route in (route for route in READABLE if not route.is_api):
        url = route.url(samples)
        answer = attempt("GET", url)
        if answer is None or "html" not in answer.get("Content-Type", ""):
            continue
        for odd in some(TEXTS, 1):
            attempt("GET", url, dict.fromkeys(UNLISTED_FILTERS, odd), odd=odd)
        for form in Page(answer.content.decode().partition("<main")[2]).forms:
            good = form.values | (form.buttons[0] if form.buttons else {})
            good |= (samples.input_for(route) or {}) if form.method == "POST" else {}
            for name, odd in some([(name, odd) for name in form.names[:30] for odd in TEXTS], 1):
                attempt(form.method, urljoin(url, form.action), good | {name: odd}, odd=(name, odd))


def places_in(value, path=()):
    yield path
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 1)):
            yield from places_in(value[key], (*path, key))


def replaced(value, path, odd):
    if not path:
        return odd
    changed = copy.copy(value)
    changed[path[0]] = replaced(value[path[0]], path[1:], odd)
    return changed


def test_odd_values_in_the_api(attempt, samples):
    description = attempt("GET", "/api/v1/schema/", {"format": "json"}).json()
    for route in (route for route in ROUTES if route.is_api and route.name != "api:schema"):
        url = route.url(samples)
        if "GET" in route.access and not route.samples:
            names = [parameter["name"] for parameter in description["paths"][url]["get"].get("parameters", [])]
            for name, odd in some([(name, odd) for name in names for odd in TEXTS], 1):
                attempt("GET", url, {name: odd}, odd=(name, odd))
        if good := samples.input_for(route):
            for method in set(route.access) - {"GET", "DELETE"}:
                for path, odd in some([(path, odd) for path in places_in(good) for odd in VALUES], 5):
                    body = json.dumps(replaced(good, path, odd))
                    attempt(method, url, body, odd=(path, odd), content_type="application/json")


@pytest.mark.parametrize("odd", ["a\0b", "\ud800"], ids=["null", "surrogate"])
def test_json_with_a_character_that_cannot_be_stored_is_refused(odd, attempt):
    answer = attempt("POST", "/api/v1/defect-monitors/", json.dumps({"groups": [odd]}), content_type="application/json")
    assert answer.json()["error"]["details"][0]["field"] == "groups.0"
