"""A prevalence from case records, which some health centres keep and others do not."""

import pytest
from pytest import approx

from apps.accounts.actors import SYSTEM
from apps.registry.anomalies.actions import save_cases


@pytest.fixture
def recorded_in(fukuoka, store):
    """Tagawa records 12 cases, and the prefecture has 10,000 births of which Tagawa has so many."""

    def record(births, area="40206"):
        days = [f"2020-{month:02}-15" for month in range(1, 13)]
        cases = [{"key": day, "born_on": day, "area": area, "outcome": "live", "codes": ["Q00.0"]} for day in days]
        save_cases(actor=SYSTEM, rows=cases)
        store(f"births,4065,2020,,,,{births}", "births,40,2020,,,,10000")
        store("stillbirths,4065,2020,,,,0", "stillbirths,40,2020,,,,0")

    return record


def test_one_centres_records_are_not_set_against_the_whole_prefectures_births(recorded_in, one):
    recorded_in(births=1000)
    centre, prefecture = (one("anomaly-prevalence", area, reference="40") for area in ("4065", "40"))
    assert (centre["value"], centre["reference_value"], centre["verdict"]) == (approx(120), None, None)
    assert prefecture["value"] is None
    assert "case records" in prefecture["reason"]


def test_records_that_speak_for_nearly_all_births_give_the_prefectures_prevalence(recorded_in, one):
    recorded_in(births=9600)
    assert one("anomaly-prevalence", "40")["value"] == approx(12)


def test_records_that_name_only_the_prefecture_give_its_prevalence(recorded_in, one):
    recorded_in(births=1000, area="40")
    assert one("anomaly-prevalence", "40")["value"] == approx(12)
