"""Which alerts a prefecture's weeks give, without a database."""

from dataclasses import replace

import numpy as np
import pytest

from apps.alerts.episodes import join_episodes, kind_of
from apps.monitoring.weekly.inputs import Series
from apps.monitoring.weekly.reporting import build_report
from apps.monitoring.weekly.signals import signals_of
from tests.monitoring.weekly.builders import judge, prefecture_of

WAVE = 5 + 500 * np.exp(-(((np.arange(60) - 40) / 4) ** 2) / 2)


def alerts(inputs, neighbours=None):
    episodes = join_episodes(signals_of(judge(inputs), neighbours))
    return [(kind_of(one).value, sorted({s.areas[0] for s in one if s.raises_alert})) for one in episodes]


def centres(mean, number=12):
    return np.random.default_rng(1).poisson(mean, (number, len(mean))).astype(float)


def test_an_epidemic_in_every_centre_is_one_alert_which_their_levels_join():
    inputs = prefecture_of(np.outer(np.linspace(0.7, 1.4, 12), WAVE))
    assert alerts(inputs) == [("wave", ["40"])]
    [episode] = join_episodes(signals_of(judge(inputs)))
    assert len({signal.areas[0] for signal in episode if signal.kind == "level"}) == 12
    directions = [signal.direction for signal in episode if signal.kind == "wave"]
    assert (directions[0], directions[-1]) == ("rising", "falling")


def test_a_local_outbreak_is_an_alert_of_its_own_during_a_wave_and_neighbours_are_one():
    counts = centres(WAVE)
    counts[[0, 1, 5], 37:39] *= 3
    found = alerts(prefecture_of(counts), {"4001": ["4002"], "4002": ["4001"]})
    assert found == [("wave", ["40"]), ("local", ["4001", "4002"]), ("local", ["4006"])]


def test_one_centres_rise_is_not_the_prefectures_wave_too():
    counts = centres(np.full(40, 10))
    counts[3, 36:] = 400
    assert alerts(prefecture_of(counts)) == [("local", ["4004"])]


def test_the_first_centre_to_report_a_week_is_tested_without_waiting_for_the_others():
    counts = centres(np.full(30, 9))
    counts[:, -1] = np.nan
    counts[0, -1] = 60
    assert alerts(prefecture_of(counts)) == [("local", ["4001"])]


@pytest.mark.parametrize(
    ("count", "sentinels", "status", "raised"),
    [(12, 1, "advisory", 0), (2, 0.05, "warning", 0), (3, 0.05, "warning", 1)],
)
def test_an_advisory_or_a_level_of_one_or_two_cases_is_shown_but_raises_nothing(count, sentinels, status, raised):
    inputs = prefecture_of([[0], [0], [count]], sentinels=sentinels)
    for series in inputs.series[:2]:
        series.sentinels[0] = 10
    assert judge(inputs).week("4003", 0).status == status
    assert len(alerts(inputs)) == raised


@pytest.mark.parametrize("method", ["auto", "farrington", "none"])
def test_one_case_of_a_listed_disease_is_an_alert_for_each_centre(method):
    inputs = prefecture_of([[0, 1, 0], [0, 0, 0], [0, 3, 1]], None, settings={"method": method}, any_case=True)
    assert alerts(inputs) == [("case", ["4001"]), ("case", ["4003"])]


def test_a_common_notifiable_disease_is_watched_for_waves_and_its_latest_weeks_are_no_fall():
    counts = centres(WAVE[:48] / 20)
    inputs = prefecture_of(counts, sentinels=None, disease="百日咳")
    assert alerts(inputs) == [("wave", ["40"])]
    judged = judge(inputs)
    assert [judged.whole_week(at).direction for at in (45, 47)] == ["falling", None]


def test_a_signal_claims_no_rarity_and_its_chart_ends_above_its_own_limit():
    counts = centres(np.full(40, 10))
    counts[3, -3:] = 23
    report = build_report(judge(prefecture_of(counts)), source="weekly:1", title="", url="/")
    signal = report.signals[-1]
    last = signal.series[-1]
    assert (signal.recurrence_days, last.observed) == (None, 23)
    assert last.limit < 23 and last.expected == pytest.approx(signal.expected, abs=0.05)


def with_sentinels_of(known, whole=None):
    """Four centres with 200 cases a week each, which is 20 per sentinel and so under the warning level of 30."""
    inputs = prefecture_of([[200] * 8] * 4)
    parts = [one if at < known else replace(one, sentinels=[None] * 8) for at, one in enumerate(inputs.series)]
    return judge(replace(inputs, series=[whole, *parts] if whole else parts))


@pytest.mark.parametrize("whole", [None, Series("40", [800] * 8, [None] * 8)])
def test_a_centre_whose_sentinels_are_unknown_is_not_in_the_prefectures_rate(whole):
    judged = with_sentinels_of(2, whole)
    week = judged.whole_week(7)
    assert (week.count, week.sentinels, week.per_sentinel, week.is_partial) == (400, 20, 20, True)
    assert not judged.waves


def test_a_prefecture_is_watched_on_its_counts_if_few_of_its_centres_give_sentinels():
    judged = with_sentinels_of(1)
    assert (judged.whole_week(7).count, judged.whole_week(7).per_sentinel) == (800, None)
    assert not judged.waves


def test_a_week_without_the_prefectures_total_has_no_rate_from_centres_without_sentinels():
    judged = with_sentinels_of(0, Series("40", [800] * 7 + [None], [40] * 8))
    assert judged.whole_week(6).per_sentinel == 20
    assert judged.whole_week(7) is None
    assert not judged.waves
