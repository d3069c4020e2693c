from dataclasses import replace

import pytest

from apps.common.tables import HIDDEN
from apps.monitoring.weekly.detection import assess_all
from apps.monitoring.weekly.findings import build_report
from apps.monitoring.weekly.inputs import Series
from apps.monitoring.weekly.rows import Results
from tests.monitoring.weekly.builders import inputs_of


def test_a_viewer_gets_no_small_count_from_a_total_or_a_moving_mean(fukuoka, viewer, epidemiologist):
    small = [20] * 9 + [3] + [20] * 13
    counts = {"40": [count + 80 for count in small], "4065": small, "4059": [30] * 23, "4075": [50] * 23}
    inputs = replace(inputs_of(small), area="40", series=[Series(area, row, [5] * 23) for area, row in counts.items()])

    results = Results(viewer, inputs)
    rows = {area: results.rows(area) for area in counts}

    assert [rows[area][9].count for area in counts] == [83, None, None, 50]
    assert (rows["4065"][9].per_sentinel, rows["4065"][9].p) == (None, None)
    assert [row.expected for row in rows["4065"][9:]] == [20] + [None] * 11 + [20] * 2
    assert Results(epidemiologist, inputs).rows("4065")[9].count == 3
    assert results.rows("4065", slice(15, 22)) == rows["4065"][15:22]


def test_the_overviews_sum_of_an_incomplete_week_gives_no_small_count_away(fukuoka, viewer):
    counts = {"40": [None] * 2, "4065": [3, 3], "4059": [30, 30], "4015": [40, 40], "4075": [None] * 2}
    inputs = replace(inputs_of([0, 0]), area="40", series=[Series(area, row, [5, 5]) for area, row in counts.items()])
    results = Results(viewer, inputs)
    hidden = [[area for area in counts if results.rows(area)[at].hidden] for at in (0, 1)]
    assert hidden == [["4065"], ["4065", "4059"]]


@pytest.mark.parametrize(("since", "tells"), [(1, True), (36, True), (37, False)])
def test_a_signal_says_whether_its_chart_would_give_a_small_count_away(since, tells):
    inputs = inputs_of([20] * 10 + [3] + [20] * (since - 1) + [81], [8] * (11 + since))
    level, test = build_report(inputs, assess_all(inputs), source="weekly:1", title="", url="/").signals
    assert (level.moving_baseline, test.moving_baseline) == (False, tells)
    assert "10.13" in str(level.detail)  # a half goes up, as on the page


def test_a_viewers_charts_and_tables_hide_the_small_count(monitor, viewer, client_of):
    context = client_of(viewer).get(monitor.get_absolute_url(), {"area": "4059"}).context
    assert context["curve"].data[0]["y"][-2:] == [None, 2.2]
    assert context["curve"].table.rows[1]["count"] is HIDDEN
    assert context["heat_map"].table.rows[1]["4059"] is HIDDEN
    assert "0.60" not in str(context["heat_map"].data)


def test_one_centres_staff_see_their_part_of_the_prefectures_monitor(monitor, make_user, api_of, client_of):
    nurse = make_user("epidemiologist", scope=["4059"])
    weeks = api_of(nurse).get(f"/api/v1/weekly-monitors/{monitor.pk}/weeks/").json()
    assert {week["area"] for week in weeks} == {"4059"}
    for path in ("/weekly/", monitor.get_absolute_url(), f"/weekly/{monitor.pk}/replay/"):
        response = client_of(nurse).get(path)
        assert (response.status_code, "田川" in response.text, "area=4065" in response.text) == (200, False, False)


def test_another_prefecture_sees_nothing(monitor, make_user, client_of):
    assert client_of(make_user("epidemiologist", scope=["41"])).get(monitor.get_absolute_url()).status_code == 404


@pytest.mark.parametrize(("role", "scope"), [("viewer", "40"), ("epidemiologist", "4065")])
def test_changes_need_an_editor_of_the_whole_area(monitor, make_user, api_of, role, scope):
    api, path = api_of(make_user(role, scope=[scope])), f"/api/v1/weekly-monitors/{monitor.pk}/"
    threshold = {"disease": "x", "first_week": "2025-W01", "start": 2, "end": 1}
    answers = [
        api.patch(path, {"years": 3}),
        api.post(f"{path}run/"),
        api.delete(path),
        api.post("/api/v1/weekly-thresholds/", threshold),
    ]
    assert [answer.status_code for answer in answers] == [403] * 4
