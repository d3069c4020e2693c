from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from django.utils import translation

from apps.accounts.actors import SYSTEM
from apps.monitoring.weekly.chance import false_alarm_chance
from apps.monitoring.weekly.detection import assess
from apps.monitoring.weekly.display.sentences import why_this_method
from apps.monitoring.weekly.inputs import Inputs
from apps.monitoring.weekly.rows import Results
from apps.monitoring.weekly.weeks import due_week, from_code, same_week_in, week_code
from tests.monitoring.weekly.builders import inputs_of, seasonal


def judge(inputs):
    return assess(inputs, inputs.series[0])


def methods(weeks):
    return [week.verdict and week.verdict.method for week in weeks]


def test_the_method_follows_the_history_there_is():
    weeks = judge(inputs_of(seasonal(220)))
    assert methods(weeks) == [None] * 9 + ["ears"] * 150 + ["farrington"] * 61
    assert [weeks[at].verdict.years for at in (159, 210, 211)] == [3, 3, 4]


def test_a_break_starts_the_history_anew_and_the_reason_says_so():
    inputs = inputs_of(seasonal(200) + seasonal(12, size=200), breaks=("2023-W44",))
    weeks = judge(inputs)
    assert methods(weeks[199:]) == ["farrington"] + [None] * 9 + ["ears"] * 3
    with translation.override("en"):
        assert "11 weeks since the break" in str(
            why_this_method(Results(SYSTEM, inputs).rows("4065")[-1], inputs.settings)
        )


def test_ears_steps_in_where_old_years_are_mostly_unreported():
    assert methods(judge(inputs_of([5] + [None] * 150 + seasonal(20))))[-1] == "ears"


def test_no_week_depends_on_a_later_one():
    counts, sentinels = seasonal(200), [None] * 30 + [7] * 150 + [9] * 20
    whole = judge(inputs_of(counts, sentinels))
    for length in (20, 165, 190):
        then = judge(inputs_of(counts[:length], sentinels[:length]))[-1]
        assert then.verdict.upper == pytest.approx(whole[length - 1].verdict.upper)
        assert then.per_sentinel == whole[length - 1].per_sentinel


@pytest.mark.parametrize("wanted", [slice(0, 0), slice(5, 30), slice(150, 170), slice(195, 215)])
def test_some_weeks_alone_are_judged_as_in_the_whole_series(wanted):
    inputs = inputs_of(seasonal(220, size=250), breaks=("2023-W44",))
    some, whole = (
        [(week.monday, week.status, week.history, week.verdict and round(week.verdict.expected, 6)) for week in weeks]
        for weeks in (assess(inputs, inputs.series[0], wanted), judge(inputs)[wanted])
    )
    assert some == whole


def test_sentinels_are_carried_forward_but_not_over_a_break():
    weeks = judge(inputs_of([50, 200, 200, 0], [5, None, None, None], breaks=("2020-W03",)))
    assert [week.per_sentinel for week in weeks] == [10, 40, None, 0]
    assert [week.status for week in weeks] == ["advisory", "warning", "untested", "quiet"]
    assert [week.sentinels_carried for week in weeks] == [False, True, False, False]


@pytest.mark.parametrize("year", [2020, 2026])
def test_week_53_is_tested_like_any_other(year):
    weeks = judge(inputs_of([10] * 13 + [60, 10], first=f"{year}-W40"))
    assert [(week_code(week.monday), week.alarm) for week in weeks[-2:]] == [
        (f"{year}-W53", True),
        (f"{year + 1}-W01", False),
    ]
    assert same_week_in(weeks[-2].monday, 1) is None
    assert same_week_in(weeks[-1].monday, 1) == from_code(f"{year}-W01")


def test_a_week_is_due_from_the_wednesday_after_it():
    assert week_code(due_week(date(2027, 1, 5))) == "2026-W52"
    assert week_code(due_week(date(2027, 1, 6))) == "2026-W53"


@pytest.mark.parametrize(
    ("variant", "mean", "dispersion"), [("C1", 400, 1.01), ("C3", 400, 2), ("C2", 2, 2), ("C2", 5, 4)]
)
def test_the_stated_chance_of_a_false_ears_alarm_is_what_steady_series_give(variant, mean, dispersion):
    counts = np.random.default_rng(3).negative_binomial(mean / (dispersion - 1), 1 / dispersion, 8000)
    inputs = inputs_of(counts.tolist(), method="ears", ears_variant=variant)
    weeks = judge(inputs)
    stated = np.mean([false_alarm_chance(weeks[:stop], inputs.settings) for stop in range(100, 8000, 100)])
    assert np.mean([week.alarm for week in weeks]) == pytest.approx(stated, rel=0.25)


def test_stored_inputs_come_back_whole():
    inputs = replace(inputs_of([1, None, 3], breaks=("2025-W15",)), disease="水痘")
    assert Inputs.from_json(inputs.to_json()) == inputs
