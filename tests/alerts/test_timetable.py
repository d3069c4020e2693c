from datetime import UTC, datetime, timedelta

import pytest

from apps.alerts.mail.timetable import JAPAN, last_due, next_due, retry_delay, week_of


def test_monday_morning_in_japan_is_sunday_in_utc():
    due = datetime(2026, 12, 20, 23, tzinfo=UTC)
    assert last_due(weekday=0, hour=8, now=due) == due
    assert next_due(weekday=0, hour=8, now=due - timedelta(seconds=1)) == due
    assert week_of(due) == "2026-W52"


@pytest.mark.parametrize(("year", "weekday"), [(2020, 0), (2020, 6), (2026, 0), (2026, 4)])
def test_a_year_with_53_weeks_skips_and_repeats_none(year, weekday):
    now, weeks = datetime(year, 12, 21, tzinfo=JAPAN), []
    for _ in range(3):
        now = next_due(weekday=weekday, hour=8, now=now)
        weeks.append(week_of(now))
    assert weeks == [f"{year}-W52", f"{year}-W53", f"{year + 1}-W01"]


def test_retries_slow_down_to_once_an_hour():
    assert [retry_delay(attempts).seconds // 60 for attempts in (1, 2, 3, 7, 500)] == [1, 2, 4, 60, 60]
