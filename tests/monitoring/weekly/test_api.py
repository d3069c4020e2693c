import pytest

from apps.accounts.actors import SYSTEM
from apps.imports.reading.files import read_file
from apps.jobs.runner import run_waiting_jobs
from apps.registry.actions import write_records
from tests.monitoring.weekly.builders import FLU, weekly_lines

MONITORS = "/api/v1/weekly-monitors/"


def test_a_monitor_is_made_with_the_usual_settings_changed_and_deleted(fukuoka, epidemiologist, api_of):
    api = api_of(epidemiologist)
    made = api.post(MONITORS, {"disease": FLU, "area": "4065"}).json()
    assert (made["method"], made["breaks"]) == ("auto", [])
    path = f"{MONITORS}{made['id']}/"
    assert api.patch(path, {"breaks": ["2025-W15"]}).json()["breaks"] == ["2025-W15"]
    assert api.post(f"{path}run/").status_code == 202
    assert api.delete(path).status_code == 204
    assert api.get(MONITORS).json()["results"] == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"breaks": ["2025"]}, "is not a week"),
        ({"area": "4065"}, "keeps what it watches"),
        ({"method": "none", "levels": False}, "would test nothing"),
        ({"ears_alpha": "nan"}, "valid number"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(monitor, epidemiologist, api_of, change, message):
    answer = api_of(epidemiologist).patch(f"{MONITORS}{monitor.pk}/", change)
    assert (answer.status_code, message in answer.json()["error"]["message"]) == (400, True)


def test_a_read_only_token_may_replay_with_a_rise(monitor, viewer, api_of):
    answer = api_of(viewer, read_only=True).post(
        f"{MONITORS}{monitor.pk}/replay/", {"levels": False, "method": "ears", "increase": 9}
    )
    [ears] = answer.json()["methods"]
    assert (ears["signals"], ears["episodes"], ears["detection"]["chance"]) == (2, 1, 1)


def test_a_viewer_cannot_close_in_on_a_count_by_moving_the_limit(
    fukuoka, store, last_week, viewer, epidemiologist, api_of
):
    """After weeks of none, the limit of EARS is 3.09 times the least standard deviation."""
    store(*weekly_lines("4065", [0] * 12 + [3], last_week))
    url = f"{MONITORS}{api_of(epidemiologist).post(MONITORS, {'disease': FLU, 'area': '40'}).json()['id']}/replay/"

    def replays(user):
        limits = ({"method": "ears", "levels": False, "min_sd": limit / 3.09} for limit in (0.5, 1.5, 2.5, 3.5, 4.5))
        return [api_of(user).post(url, settings).json() for settings in limits]

    assert [len(one["episodes"]) for one in replays(epidemiologist)] == [1, 1, 1, 0, 0]
    assert [len(one["episodes"]) for one in replays(viewer)] in ([0] * 5, [1] * 5)
    assert "rounded" in replays(viewer)[0]["notes"][0]


def test_a_viewers_replay_of_the_monitors_own_settings_has_its_real_signals(monitor, viewer, epidemiologist, api_of):
    shown, exact = (
        api_of(user).post(f"{MONITORS}{monitor.pk}/replay/", {}).json() for user in (viewer, epidemiologist)
    )
    assert (shown["methods"], shown["notes"]) == (exact["methods"], exact["notes"])


def test_fukuokas_real_influenza_wave_of_early_2024_is_one_episode(fukuoka, shared, epidemiologist, api_of):
    files = sorted((shared / "data/japan/weekly").glob("*.csv"))[44:68]
    readings = (read_file(path.read_bytes()) for path in files)
    records = [row for reading in readings for row in reading.records() if (row.area, row.category) == ("40", FLU)]
    write_records(actor=SYSTEM, records=records)
    api = api_of(epidemiologist)
    path = f"{MONITORS}{api.post(MONITORS, {'disease': FLU, 'area': '40'}).json()['id']}/"

    [week] = api.get(f"{path}weeks/", {"first": "2024-W05", "last": "2024-W05"}).json()
    [episode] = api.post(f"{path}replay/").json()["episodes"]

    assert (round(week["per_sentinel"], 2), week["level"]) == (57.36, "warning")
    assert episode["start"] < "2024-01-29" < episode["end"]


def test_a_week_gives_every_verdict_and_its_cases_by_age(monitor, epidemiologist, api_of, store, last_week):
    api, path = api_of(epidemiologist), f"{MONITORS}{monitor.pk}/"
    store(*(f"reports,4065,{last_week},,{age},{FLU},{count}" for age, count in (("0-14", 120), ("15+", 50))))
    api.patch(path, {"method": "all"})
    [week] = api.get(f"{path}weeks/", {"area": "4065", "first": last_week.text}).json()
    assert [(one["method"], one["alarm"]) for one in week["verdicts"]] == [("usual-share", True), ("ears", True)]
    ages = api.get(f"{path}ages/", {"area": "4065", "week": last_week.text}).json()
    assert [(row["age"], row["count"]) for row in ages] == [("0-14", 120), ("15+", 50)]


def test_a_rule_starts_a_wave_from_its_week(fukuoka, epidemiologist, api_of, store, last_week):
    api = api_of(epidemiologist)
    store(*weekly_lines("40", [20, 30, 45, 60], last_week, sentinels=100, disease="RSウイルス感染症"))
    path = f"{MONITORS}{api.post(MONITORS, {'disease': 'RSウイルス感染症', 'area': '40'}).json()['id']}/waves/"
    assert not any(week["wave_since"] for week in api.get(path).json())
    api.post("/api/v1/weekly-rules/", {"disease": "RSウイルス感染症", "first_week": "2020-W01", "season_start": 0.4})
    run_waiting_jobs()
    began = last_week.shift(-1).start.isoformat()
    assert [week["wave_since"] for week in api.get(path).json()] == [None, None, began, began]


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"alerts_per_week": 3, "left_out": [["2009-W30", "2010-W10"]], "any_case_diseases": ["デング熱"]}, 200),
        ({"alerts_per_week": 0}, 400),
        ({"left_out": [["2010-W10", "2009-W30"]]}, 400),
        ({"left_out": [["2010-W10"]]}, 400),
    ],
)
def test_the_settings_for_all_diseases_are_checked(fukuoka, epidemiologist, api_of, change, status):
    api = api_of(epidemiologist)
    before = api.get("/api/v1/weekly-watch/").json()
    assert (before["alerts_per_week"], before["left_out"]) == (2, [["2020-W10", "2023-W18"]])
    assert api.patch("/api/v1/weekly-watch/", change, format="json").status_code == status
    assert api.get("/api/v1/weekly-watch/").json() == (change if status == 200 else before)
