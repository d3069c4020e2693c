import io
import json
import subprocess
import sys

import pytest
from django.conf import settings
from django.core.management import call_command

SMR = {"method": "smr", "input": {"observed": 12, "expected": 8}}


@pytest.fixture
def calc(monkeypatch):
    def run(*lines):
        encoded = [line if isinstance(line, bytes) else json.dumps(line).encode() for line in lines]
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"\n".join(encoded))))
        printed = io.StringIO()
        call_command("calc", language="en", stdout=printed)
        text = printed.getvalue().encode().decode()
        return [json.loads(line, parse_constant=pytest.fail) for line in text.splitlines()]

    return run


def smr_with(**changes):
    return {"method": "smr", "input": SMR["input"] | changes}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (b"{not json", "not JSON"),
        (b"\x82\xa0", "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b"9" * 5000, "not JSON"),
        ([1], "has the form"),
        ({"method": "smr"}, "has the form"),
        ({"method": ["smr"], "input": {}}, "Choose one of"),
        (smr_with(observed="12"), "observed: Enter a number"),
        (smr_with(observed=True), "observed: Enter a number"),
        (smr_with(observed=float("nan")), "not a number"),
        (smr_with(observed=10**400), "too large"),
        (smr_with(observed=None), "observed: This input is needed"),
        (smr_with(observd=1), "observd: There is no such field"),
        (smr_with(**{"\ud800": 1}), "no such field"),
        (smr_with(unknown_age=1), "or the age classes"),
        ({"method": "holm", "input": {"p": [0.1] * 10_001}}, "at most 10,000 rows"),
        ({"method": "holm", "input": {"p": [0.1, [0.2]]}}, "p[1]: Enter a number"),
        ({"method": "scan", "input": {"regions": {"id": ["a", None]}}}, "regions.id[1]"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_line_names_its_cause_and_does_not_stop_the_rest(calc, line, cause):
    refusal, answer = calc(line, SMR)
    assert cause in refusal["error"]
    assert answer["result"]["smr"] == 150


def test_a_fault_in_a_method_does_not_stop_the_rest(calc, monkeypatch):
    monkeypatch.setattr("apps.methods.studies.holm", lambda **given: given["missing"])
    failure, answer = calc({"method": "holm", "input": {"p": [0.1]}}, SMR)
    assert "failed unexpectedly" in failure["error"]
    assert "result" in answer


def test_a_byte_order_mark_and_blank_lines_are_passed_over(calc):
    assert len(calc(b"\xef\xbb\xbf" + json.dumps(SMR).encode() + b"\r", b"", b" \r", SMR)) == 2


def test_a_refusal_says_where(calc):
    (refusal,) = calc({"method": "cohort-incidence", "input": {"examined": [100, 5], "new_cases": [1, 6]}})
    assert (refusal["field"], refusal["index"]) == ("new_cases", 1)


def test_the_command_needs_no_data_folder_and_loads_only_what_it_uses(tmp_path, monkeypatch):
    monkeypatch.setenv("HOKENJO_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("DJANGO_SETTINGS_MODULE")
    command = [sys.executable, "-X", "importtime", "-m", "surveillance_site", "calc"]
    done = subprocess.run(command, input=json.dumps(SMR), capture_output=True, encoding="utf-8", cwd=settings.RESOURCES)
    assert json.loads(done.stdout)["result"]["smr"] == 150
    assert not (tmp_path / "home").exists()
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert loaded.isdisjoint({"numba", "pandas", "scipy.stats", "shapely"})


def test_start_up_loads_no_numerical_library():
    command = [sys.executable, "-X", "importtime", "-m", "surveillance_site", "read_table", "--help"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", cwd=settings.RESOURCES, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert loaded.isdisjoint({"numpy", "scipy"})
