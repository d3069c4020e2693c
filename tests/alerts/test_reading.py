import pytest

from apps.alerts.models import Alert
from apps.alerts.reading import show_alerts
from tests.alerts.builders import report, series_of, weeks_ago

pytestmark = pytest.mark.usefixtures("fukuoka", "clock", "english")


def seen_by(user, **options):
    (shown,) = show_alerts(Alert.objects.visible_to(user), user, **options)
    return shown


def counts(shown):
    return ["X" if point.hidden else point.observed for point in shown.series]


def test_the_sentence_says_what_where_since_when_how_many_and_how_rare(viewer):
    level = weeks_ago(1, method="level", expected=None, p_value=None, detail="At the warning level.")
    report(weeks_ago(2), weeks_ago(1, provisional=True), level)
    shown = seen_by(viewer)
    assert shown.sentence == (
        f"Influenza in {shown.lead.where}, 2026 week 51: 30 observed against 10.0 expected. "
        "The episode covers 2026 week 50 to week 51. Chance alone gives this in about 1 of 250 tests (p = 0.004). "
        "At the warning level. The figures are provisional."
    )


def test_a_small_count_is_hidden_with_all_that_gives_it_away(viewer, epidemiologist):
    report(weeks_ago(1, observed=3, recurrence_days=900, detail="0.6 a sentinel", series=series_of(0, None, 7, 3)))
    assert counts(seen_by(epidemiologist)) == [0, None, 7, 3]
    for shown in (seen_by(viewer), seen_by(epidemiologist, as_viewer=True)):
        lead = shown.lead
        assert counts(shown) == [0, None, 7, "X"]
        assert (lead.observed, lead.p_value, lead.recurrence_days, lead.detail) == (None, None, None, "")


def test_a_windows_total_does_not_give_a_week_away(viewer):
    report(weeks_ago(3, end=weeks_ago(1).end, observed=28, series=series_of(6, 2, 9, 17)))
    assert (seen_by(viewer).lead.observed, counts(seen_by(viewer))) == (28, [6, "X", "X", 17])


def test_a_window_inside_a_longer_period_does_not_give_the_rest_away(viewer):
    report(weeks_ago(1, start=weeks_ago(1).end, observed=28, series=series_of(6, 30)))
    assert counts(seen_by(viewer)) == [6, "X"]


def test_two_nearly_equal_clusters_do_not_give_their_difference_away(viewer):
    report(weeks_ago(1, areas=("4065", "4059"), observed=32, method="scan"), source="scan:1")
    report(weeks_ago(2, observed=20), weeks_ago(1, observed=30, series=series_of(20, 30)))
    assert {signal.observed for signal in seen_by(viewer).signals} == {20, 30, None}


@pytest.mark.parametrize("charted", [(0, 2, 0, 30), (0, 0, 0, 30)])
def test_a_baseline_of_small_counts_is_hidden_even_if_they_lie_before_the_chart(viewer, epidemiologist, charted):
    report(weeks_ago(1, moving_baseline=True, series=series_of(*charted)))
    shown = seen_by(viewer)
    assert (shown.lead.observed, shown.lead.expected, shown.lead.p_value) == (30, None, None)
    assert {(point.expected, point.limit) for point in shown.series} == {(None, None)}
    assert "expected number is hidden" in shown.sentence
    assert seen_by(epidemiologist).lead.expected == 10


def test_a_baseline_stays_hidden_under_another_methods_chart(viewer):
    report(weeks_ago(2, moving_baseline=True, expected=3 / 7), weeks_ago(1, method="scan", series=series_of(30, 30)))
    assert [signal.expected for signal in seen_by(viewer).signals] == [None, 10]


def test_a_viewer_gets_no_more_digits_of_a_fit_than_the_page_shows(viewer, epidemiologist, api_of, client_of):
    exact = {"expected": 10.123456, "p_value": 0.00345678, "recurrence_days": 2025.0059}
    report(weeks_ago(1, **exact))
    for user, figures in ((epidemiologist, list(exact.values())), (viewer, [10.1, 0.0035, 2000])):
        latest = api_of(user).get("/api/v1/alerts/").json()["results"][0]["latest"]
        assert [latest[name] for name in exact] == figures
    assert ",30,10.1,0.0035," in client_of(viewer).get("/alerts/", {"download": "csv"}).text


def test_a_reader_sees_only_the_signals_that_touch_their_scope(make_user):
    report(weeks_ago(2, areas=("4065", "4059"), observed=4), weeks_ago(1, areas=("4059",)))
    (signal,) = seen_by(make_user("epidemiologist", scope=["4065"])).signals
    assert (signal.areas, signal.hidden) == (["4065", "4059"], True)
    assert not Alert.objects.visible_to(make_user("epidemiologist", scope=["4058"]))
