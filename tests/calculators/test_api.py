import pytest

from apps.calculators.catalogue import CALCULATORS


@pytest.fixture
def calc(api_of, viewer):
    return lambda name, given: api_of(viewer).post(f"/api/v1/calc/{name}/", given, format="json")


def test_a_method_answers_as_the_command_does(calc):
    given = CALCULATORS["misdiagnosis"].examples[0].input
    assert calc("misdiagnosis", given).json() == {"result": CALCULATORS["misdiagnosis"].answer(given)}


def test_a_refusal_names_the_cell(calc):
    answer = calc("cohort-incidence", {"examined": [100, 5], "new_cases": [1, 6]})
    assert answer.status_code == 400
    assert answer.json()["error"]["details"] == [
        {"field": "new_cases", "index": 1, "message": "There are more cases than children."}
    ]


@pytest.mark.parametrize("body", [[], "text", None, {"observed": 1, "expected": 1, "extra": 1}])
def test_a_body_of_the_wrong_shape_is_refused(calc, body):
    assert calc("smr", body).status_code == 400


def test_an_unknown_method_is_not_found(calc):
    assert calc("nothing", {}).status_code == 404


def test_a_long_scan_is_sent_elsewhere(calc):
    regions = {"id": list(range(2000)), "x": list(range(2000)), "y": [0] * 2000, "cases": [1] * 2000}
    given = {"regions": regions | {"expected": [1] * 2000}, "shape": "circular", "replicates": 999_999}
    assert "calc command" in calc("scan", given).json()["error"]["message"]
