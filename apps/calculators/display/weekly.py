from django.utils.translation import gettext as _

from apps.calculators.calculator import Calculation
from apps.calculators.display import plots
from apps.calculators.display.parts import Report, alarm_column, alarm_sentence, column, row_names, table_of
from apps.common.charts import EXPECTED, SERIES
from apps.common.tables import Cell


def sentinel_level(calculation: Calculation) -> Report:
    given, levels = calculation.values, calculation.result.level
    reports, advisory = given["per_sentinel"], given.get("advisory")
    names = row_names(calculation, len(levels))
    badges = {"warning": Cell(_("Warning level"), tone="danger"), "advisory": Cell(_("Advisory level"), tone="warning")}
    title = _("Reports per sentinel")
    table = table_of(
        title, column(_("Week"), names), column(title, reports, 2), column(_("Level"), map(badges.get, levels))
    )
    warned = [week for week, level in enumerate(levels) if level == "warning"]
    traces = [
        plots.bars(title, reports),
        plots.limit_line(_("Warning starts at"), [given["start"]] * len(levels)),
        plots.limit_line(_("Warning ends under"), [given["end"]] * len(levels), EXPECTED),
        *([plots.limit_line(_("Advisory at"), [advisory] * len(levels), SERIES[2])] if advisory else []),
        plots.alarm_marks(reports, warned, _("Warning level")),
    ]
    sentence = _("Weeks at the warning level: %(warning)s. Weeks at the advisory level: %(advisory)s.")
    counts = {"warning": len(warned), "advisory": levels.count("advisory")}
    return Report(sentence % counts, plots.by_row(title, names, traces, table))


def detection(calculation: Calculation) -> Report:
    """EARS and Farrington both give an expected count and a limit for each week from `first`."""
    result, cases = calculation.result, calculation.values["cases"]
    names, first = row_names(calculation, len(cases)), result.first
    title = _("Reports against the limit")
    table = table_of(
        title,
        column(_("Week"), names[first:]),
        column(_("Reported cases"), cases[first:], 0),
        column(_("Expected"), result.expected, 1),
        column(_("Upper limit"), result.upper, 1),
        alarm_column(result.alarms, range(first, len(cases))),
    )
    traces = [
        plots.bars(_("Reported cases"), cases),
        plots.limit_line(_("Expected"), result.expected, EXPECTED, first=first),
        plots.limit_line(_("Upper limit"), result.upper, first=first),
        plots.alarm_marks(cases, result.alarms),
    ]
    tested = sum(None not in week for week in zip(cases[first:], result.upper, strict=True))
    return Report(alarm_sentence(names, result.alarms, tested), plots.by_row(title, names, traces, table))


REPORTS = {"sentinel-level": sentinel_level, "ears": detection, "farrington": detection}
