import pytest

from apps.accounts.actors import SYSTEM
from apps.common.sheets import read_sheets
from apps.imports.reading.answers import Answers
from apps.imports.reading.directory import Directory
from apps.imports.reading.reader import read_counts
from apps.registry.actions import write_records
from tests.monitoring.weekly.builders import FLU

MONITORS = "/api/v1/weekly-monitors/"


def test_a_monitor_is_made_with_the_usual_settings_changed_and_deleted(fukuoka, epidemiologist, api_of):
    api = api_of(epidemiologist)
    made = api.post(MONITORS, {"disease": FLU, "area": "4065"}).json()
    assert (made["method"], made["breaks"]) == ("auto", ["2025-W15"])
    path = f"{MONITORS}{made['id']}/"
    assert api.patch(path, {"breaks": []}).json()["breaks"] == []
    assert api.post(f"{path}run/").status_code == 202
    assert api.delete(path).status_code == 204
    assert api.get(MONITORS).json()["results"] == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"breaks": ["2025"]}, "is not a week"),
        ({"area": "4065"}, "keeps its disease and area"),
        ({"method": "none", "levels": False}, "would test nothing"),
        ({"ears_alpha": "nan"}, "valid number"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(monitor, epidemiologist, api_of, change, message):
    answer = api_of(epidemiologist).patch(f"{MONITORS}{monitor.pk}/", change)
    assert (answer.status_code, message in answer.json()["error"]["message"]) == (400, True)


def test_a_read_only_token_may_replay_with_a_rise(monitor, viewer, api_of):
    answer = api_of(viewer, read_only=True).post(f"{MONITORS}{monitor.pk}/replay/", {"levels": False, "increase": 9})
    [ears] = answer.json()["methods"]
    assert (ears["signals"], ears["episodes"], ears["detection"]["chance"]) == (2, 1, 1)


def test_fukuokas_real_influenza_wave_of_early_2024_is_one_episode(fukuoka, shared, epidemiologist, api_of):
    files = sorted((shared / "data/japan/weekly").glob("*.csv"))[44:68]
    readings = (read_counts(read_sheets(path.read_bytes()), Answers(), Directory()) for path in files)
    records = [row for reading in readings for row in reading.records() if (row.area, row.category) == ("40", FLU)]
    write_records(actor=SYSTEM, records=records)
    api = api_of(epidemiologist)
    path = f"{MONITORS}{api.post(MONITORS, {'disease': FLU, 'area': '40'}).json()['id']}/"

    [week] = api.get(f"{path}weeks/", {"first": "2024-W05", "last": "2024-W05"}).json()
    [episode] = api.post(f"{path}replay/").json()["episodes"]

    assert (round(week["per_sentinel"], 2), week["level"]) == (57.36, "warning")
    assert episode["start"] < "2024-01-29" < episode["end"]
