from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.display import plots
from apps.calculators.display.defect_design import design_facts, method_names
from apps.calculators.display.parts import (
    Report,
    alarm_column,
    alarm_sentence,
    column,
    named,
    row_names,
    span,
    table_of,
)
from apps.common.charts import EXPECTED
from apps.common.tables import Cell
from apps.common.text import join_sentences

FEW_EXPECTED = 5


def _reported(values: list[float | None]) -> list[float]:
    return [value for value in values if value is not None]


def z_monitor(calculation: Calculation) -> Report:
    result, cases = calculation.result, calculation.values["cases"]
    names = row_names(calculation, len(cases))
    badges = {"high": Cell(_("Above the limit"), tone="danger"), "low": Cell(_("Below the limit"), tone="low")}
    title = _("Cases against the limits")
    table = table_of(
        title,
        column(_("Period"), names),
        column(_("Cases"), cases, 0),
        column(_("Expected"), result.expected, 1),
        column(_("Lower limit"), result.lower, 0),
        column(_("Upper limit"), result.upper, 0),
        column(_("Signal"), map(badges.get, result.signal)),
    )
    high = [period for period, signal in enumerate(result.signal) if signal == "high"]
    traces = [
        plots.line(_("Cases"), cases),
        plots.limit_line(_("Upper limit"), result.upper),
        plots.limit_line(_("Lower limit"), result.lower, EXPECTED),
        plots.alarm_marks(cases, high),
    ]
    expected = _reported(result.expected)
    thin = any(count < FEW_EXPECTED for count in expected)
    low = [period for period, signal in enumerate(result.signal) if signal == "low"]
    below = _("Below the lower limit: %(rows)s.") % {"rows": named(names, low)} if low else ""
    return Report(
        join_sentences(alarm_sentence(names, high, len(expected)), below),
        plots.by_row(title, names, traces, table),
        warnings=[_("Under 5 cases are expected in a period. Use longer periods, or the sets method.")] if thin else [],
    )


def cusum(calculation: Calculation) -> Report:
    result, cases = calculation.result, calculation.values["cases"]
    names = row_names(calculation, len(cases))
    title = _("Cumulative sum S")
    excess = [column(_("Running excess over expected"), result.excess, 1)] if result.excess else []
    table = table_of(
        title,
        column(_("Period"), names),
        column(_("Cases"), cases, 0),
        column("k", result.k, 2),
        column("S", result.statistic, 2),
        *excess,
        alarm_column(result.alarms, range(len(cases))),
    )
    traces = [
        plots.line(title, result.statistic),
        plots.limit_line(_("Limit h"), [calculation.values["h"]] * len(cases)),
        plots.alarm_marks(result.statistic, result.alarms),
    ]
    sentence = alarm_sentence(names, result.alarms, len(_reported(result.statistic)))
    return Report(sentence, plots.by_row(title, names, traces, table))


def sets_monitor(calculation: Calculation) -> Report:
    result, sets = calculation.result, calculation.values["sets"]
    names = row_names(calculation, len(sets))
    title = _("Unaffected births since the last case")
    table = table_of(
        title,
        column(_("Case"), names),
        column(title, sets, 0),
        column(_("Short sets in a row (n)"), result.run, 0),
        alarm_column(result.alarms, range(len(sets))),
    )
    traces = [
        plots.bars(_("Births"), sets),
        plots.limit_line(_("A set is short under"), [calculation.values["threshold"]] * len(sets)),
        plots.alarm_marks(sets, result.alarms),
    ]
    return Report(alarm_sentence(names, result.alarms, len(sets)), plots.by_row(title, names, traces, table))


def defect_monitor(calculation: Calculation) -> Report:
    result, cases, births = calculation.result, calculation.values["cases"], calculation.values["births"]
    names, alarms = row_names(calculation, len(cases)), result.alarms
    rang = sorted({alarm.last for alarm in alarms})
    expected = [None if count is None else count * result.design.baseline.rate for count in births]
    title = _("Cases against expected")
    series = table_of(
        title, column(_("Period"), names), column(_("Cases"), cases, 0), column(_("Expected"), expected, 1)
    )
    traces = [
        plots.bars(_("Cases"), cases),
        plots.limit_line(_("Expected"), expected, EXPECTED),
        plots.alarm_marks(cases, rang),
    ]
    signals = table_of(
        _("Signals"),
        column(_("Method"), (method_names()[alarm.method] for alarm in alarms)),
        column(_("Period"), (span(names[alarm.first], names[alarm.last]) for alarm in alarms)),
        column(_("Observed"), (alarm.observed for alarm in alarms), 0),
        column(_("Expected"), (alarm.expected for alarm in alarms), 1),
    )
    sentence = alarm_sentence(names, rang, len(_reported(result.cusum)))
    chart = plots.by_row(title, names, traces, series)
    return Report(sentence, chart, design_facts(result.design), [signals] if alarms else [])


REPORTS = {"z-monitor": z_monitor, "cusum": cusum, "sets-monitor": sets_monitor, "defect-monitor": defect_monitor}
