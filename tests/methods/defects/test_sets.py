import numpy as np
import pytest

from apps.methods.defects import Case, sets_design, sets_monitor
from apps.methods.defects.set_lengths import sets_between_cases, sets_between_periods
from apps.methods.errors import MethodError

HOSPITAL = {"false_alarm_cases": 28.8, "increase": 7, "baseline_rate": 0.0003}

# Yasuda's table 2: g, D₀, then n and the delay in cases for Chen's rule and for Gallus'.
TABLE_2 = [
    (5.11, 95, 9, 9.47, 4, 5.33),
    (4.64, 110, 10, 10.57, 4, 5.99),
    (4.11, 140, 12, 12.82, 5, 7.24),
    (2.90, 310, 25, 28.56, 8, 13.78),
    (1.97, 975, 67, 96.08, 17, 40.16),
    (7.77, 110, 6, 6.22, 3, 4.05),
    (5.19, 260, 10, 10.57, 5, 6.92),
    (4.05, 395, 15, 16.27, 6, 9.81),
    (2.52, 1290, 41, 50.99, 14, 25.95),
]


def test_chens_hospital_as_in_yasudas_appendix_1():
    design = sets_design(rule="chen", **HOSPITAL)
    assert design.n == 4
    assert (design.k, design.threshold, design.births_in_alarm_run) == pytest.approx((0.658571, 2194.58, 1815.95), 1e-5)


def test_the_same_hospital_by_gallus_rule_as_in_appendix_2():
    design = sets_design(rule="gallus", **HOSPITAL)
    assert design.n == 2
    assert (design.p0, design.p1, design.threshold) == pytest.approx((0.204507, 0.798417, 762.416), 1e-5)
    assert (design.cases_to_alarm, design.births_to_alarm) == pytest.approx((2.82118, 1343.42), 1e-5)
    assert sets_design(rule="gallus", n=4, **HOSPITAL).k == pytest.approx(0.7058, abs=1e-4)


@pytest.mark.parametrize(("g", "d0", "chen_n", "chen_delay", "gallus_n", "gallus_delay"), TABLE_2)
def test_yasudas_table_2(g, d0, chen_n, chen_delay, gallus_n, gallus_delay):
    chen, gallus = (sets_design(rule=rule, false_alarm_cases=d0, increase=g) for rule in ("chen", "gallus"))
    assert (chen.n, gallus.n) == (chen_n, gallus_n)
    assert (chen.cases_to_alarm, gallus.cases_to_alarm) == pytest.approx((chen_delay, gallus_delay), abs=0.006)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"increase": 1}, "increase"),
        ({"increase": float("nan")}, "increase"),
        ({"false_alarm_cases": 0.5}, "false_alarm_cases"),
        ({"baseline_rate": 0}, "baseline_rate"),
        ({"baseline_rate": 0.2}, "baseline_rate"),
        ({"n": 29}, "n"),
        ({"rule": "other"}, "rule"),
    ],
)
def test_an_impossible_design_is_refused(change, field):
    with pytest.raises(MethodError) as refusal:
        sets_design(**HOSPITAL | change)
    assert refusal.value.field == field


def test_gallus_run_restarts_and_chens_goes_on():
    given = {"sets": [9, 1, 1, 1, 1, 5, 4], "n": 2, "threshold": 5}
    assert sets_monitor(rule="gallus", **given).alarms == (2, 4)
    assert sets_monitor(rule="chen", **given).alarms == (2, 3, 4)


def lengths(cases, births):
    return [(one.length, one.basis) for one in sets_between_cases(cases, np.array(births, dtype=float), 12)]


def test_serial_numbers_may_run_on_or_restart_each_year():
    running = [Case(0, 0.1, 10), Case(11, 0.5, 1150), Case(12, 0.2, 1220)]
    restarting = [*running[:2], Case(12, 0.2, 20)]
    assert lengths(running, [100] * 24) == lengths(restarting, [100] * 24) == [(1139, "serial"), (69, "serial")]


def test_dates_stand_in_for_a_serial_number_that_is_missing_or_impossible():
    cases = [Case(0, 0.5, 50), Case(1, 0.5), Case(2, 0.25, 3), Case(5, 0.25, 4)]
    assert lengths(cases, [100, 200, 400, 400, 400, 400]) == [(150, "dates"), (200, "dates"), (1200, "dates")]


def test_sets_of_periods_pass_over_unreported_ones():
    cases, births = np.array([3.0, 0, 0, 0, 3, 3]), np.array([100.0, 100, 0, 100, 100, 100])
    assert [one.length for one in sets_between_periods(cases, births, 0.02, 0.005, 0.2)] == [2, 0]
