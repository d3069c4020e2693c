import io
import json
import random
import re
from collections import Counter

import pytest

from apps.common import turns
from apps.common.api.parsers import JsonParser
from apps.common.errors import InputError


def parse(text):
    return JsonParser().parse(io.BytesIO(text.encode()))


def test_a_long_key_over_many_items_is_walked_once(english):
    """Its cost was the key's length times the items: this would take hours."""
    body = {"k" * 2_000_000: [*["😀"] * 300_000, "\0"]}
    with pytest.raises(InputError, match="null") as caught:
        parse(json.dumps(body))
    assert caught.value.field == "k" * 80 + ".300000"


def test_a_body_of_too_many_values_is_refused_before_it_is_read(english):
    with pytest.raises(InputError, match="at most 3,000,000 values"):
        parse("[" + "[]," * 1_600_000 + "[]]")


def test_damaged_json_ends_in_a_result_or_a_clear_refusal(fukuoka, administrator, api_of):
    record = {"kind": "deaths", "area": "40", "period": "2020", "sex": "male", "age": "0+", "value": 12}
    bodies = {"counts": {"records": [record]}, "calc/smr": {"observed": 12, "expected": 7.5, "confidence": 0.95}}
    odd = [b"1e999", b"NaN", b"-1", b"9" * 5000, b"null", b"true", b"[]", b"{}", b"[" * 50_000, b"\xff", b'""']
    odd += [rb'"\u0000"', rb'"\ud800"', b"[" * 900 + rb'"\u0000"' + b"]" * 900, '"１２"'.encode(), b""]
    draw, api, statuses = random.Random(1), api_of(administrator), Counter()
    for _ in range(150):
        route = draw.choice(list(bodies))
        tokens = re.findall(rb'"[^"]*"|[\d.]+|\S', json.dumps(bodies[route]).encode())
        values = [at for at in range(1, len(tokens)) if tokens[at - 1] == b":"]
        tokens[draw.choice(values if draw.random() < 0.7 else range(len(tokens)))] = draw.choice(odd)
        answer = api.generic("POST", f"/api/v1/{route}/", b"".join(tokens), "application/json")
        assert answer.status_code == 200 or answer.json()["error"]["message"]
        statuses[answer.status_code] += 1
    assert statuses.keys() == {200, 400}


def test_a_user_who_holds_too_many_requests_is_refused_and_others_are_not(
    monkeypatch, viewer, administrator, client_of, api_of
):
    monkeypatch.setitem(turns._by_user, viewer.pk, turns._UserRequests(held=turns.MOST_HELD))
    for answer in (client_of(viewer).get("/jobs/"), api_of(viewer).get("/api/v1/me/")):
        assert (answer.status_code, answer["Retry-After"]) == (429, "2")
    assert api_of(administrator).get("/api/v1/me/").status_code == 200


def test_a_turn_ends_with_its_request_also_a_refused_one(viewer, client_of, api_of):
    for _ in range(turns.MOST_HELD + 1):
        assert api_of(viewer).get("/api/v1/users/").status_code == 403
        assert client_of(viewer).get("/api/v1/me/").status_code == 200
    assert turns._by_user[viewer.pk].held == 0
