from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.alerts.episodes import has_grown, has_passed, is_stale, join_episodes, peaks
from apps.alerts.signals import Severity
from tests.alerts.builders import signal_in

MONDAY = date(2020, 12, 14)  # the third week from here is 2020-W53


def week(number, **fields):
    return signal_in(MONDAY + timedelta(weeks=number), **fields)


@pytest.mark.parametrize("expected", ["aaaa", "a.a.a", "a..b", "aa..bb.b...c"])
def test_one_quiet_week_is_bridged_and_two_are_not(expected):
    signals = [week(number) for number, mark in enumerate(expected) if mark != "."]
    found = ["."] * len(expected)
    for letter, episode in zip("abc", join_episodes(signals), strict=False):
        for signal in episode:
            found[(signal.start - MONDAY).days // 7] = letter
    assert "".join(found) == expected


@pytest.mark.parametrize(("second", "episodes"), [(date(2021, 2, 1), 1), (date(2021, 3, 1), 2)])
def test_the_bridge_is_one_period_of_any_length(second, episodes):
    december = signal_in(date(2020, 12, 1), end=date(2020, 12, 31), period_days=31)
    assert len(join_episodes([december, signal_in(second, period_days=31)])) == episodes


@pytest.mark.parametrize(
    ("before", "after", "episodes"),
    [("abcd", "bcde", 1), ("abcd", "cdef", 1), ("abcd", "defg", 2), ("a", "abc", 1), ("a", "abcd", 2), ("a", "b", 2)],
)
def test_a_cluster_that_shifts_a_little_is_the_same_cluster(before, after, episodes):
    assert len(join_episodes([week(0, areas=tuple(before)), week(1, areas=tuple(after))])) == episodes


def test_methods_join_and_topics_do_not():
    episodes = join_episodes([week(0), week(0, method="ears"), week(0, topic="reports:mumps")])
    assert sorted(len(episode) for episode in episodes) == [1, 2]


def test_a_signal_between_two_episodes_joins_the_more_alike():
    west, east, between = week(0, areas=("a",)), week(0, areas=("b", "c")), week(1, areas=("a", "b", "c"))
    assert join_episodes([west, east, between]) == [[west], [east, between]]


@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 9), st.frozensets(st.sampled_from("abcde"), min_size=1)), unique=True))
def test_every_signal_is_in_one_episode_whatever_the_order_given(drawn):
    signals = [week(number, areas=tuple(areas)) for number, areas in drawn]
    episodes = join_episodes(signals)
    assert episodes == join_episodes(reversed(signals))
    assert sorted(id(signal) for episode in episodes for signal in episode) == sorted(map(id, signals))


@pytest.mark.parametrize(
    ("later", "grown"),
    [
        ({"observed": 39}, False),
        ({"observed": 40}, True),
        ({"observed": 12, "severity": Severity.STRONG}, True),
        ({"observed": 90, "expected": None, "method": "sentinel"}, False),
    ],
)
def test_growth_is_half_as_much_excess_again_or_a_step_in_severity(later, grown):
    assert has_grown(peaks([week(0)]), peaks([week(0), week(1, **later)])) is grown


def test_one_more_case_is_not_growth():
    assert not has_grown(peaks([week(0, observed=3, expected=1.0)]), peaks([week(1, observed=4, expected=1.0)]))


def test_an_episode_ends_after_two_quiet_weeks_or_eight_untested_ones():
    signal = week(0)
    assert [has_passed(signal, checked_through=week(number).end) for number in (1, 2)] == [False, True]
    assert [is_stale(signal, today=week(number).end) for number in (8, 9)] == [False, True]


@pytest.mark.parametrize("fault", [{"areas": ()}, {"end": date(2000, 1, 1)}, {"expected": float("nan")}])
def test_a_malformed_signal_is_refused(fault):
    with pytest.raises(ValueError, match=r"area|period|finite"):
        week(0, **fault)
