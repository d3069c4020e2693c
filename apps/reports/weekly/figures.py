"""The bulletin's maps of levels, and its curves against past years and Japan."""

from dataclasses import replace
from datetime import date

from django.utils.translation import gettext as _

from apps.areas.models import JAPAN
from apps.common import charts, traces
from apps.common.charts import Chart, Trace, label
from apps.common.numbers import format_number
from apps.common.tables import Column, Table
from apps.common.text import comma_list, join_sentences, labelled
from apps.documents.blocks import Paragraph
from apps.monitoring.weekly.display.maps import status_map
from apps.monitoring.weekly.display.wording import STATUS_NAMES
from apps.monitoring.weekly.figures import weekly_figures
from apps.reports.parts import Blocks, NoDataError
from apps.reports.weekly.sentinel import LEVELS, SentinelDisease
from apps.reports.weekly.week import BulletinWeek, mondays_of

MOST_MAPS = 2
MOST_CURVES = 8
PAST_COLOURS = ("#009e73", "#cc79a7", "#e69f00")
THIS_YEAR = "#8fb4d6"
JAPAN_LINE = "#1b2733"


def level_maps(week: BulletinWeek) -> Blocks:
    """Of the health centres. Where only the prefectures' totals are held, of those."""
    candidates = dict.fromkeys([*week.noteworthy, *week.by_rate, *week.diseases()])
    with_levels = [disease for disease in candidates if disease.warning_start(week.monday)]
    at_a_level = [disease for disease in with_levels if _is_at_a_level(disease, week)]
    maps = []
    for disease in at_a_level[:MOST_MAPS] or with_levels[:1]:
        if not _has_parts(disease, week):
            disease = SentinelDisease(disease.code, JAPAN, week.monday)
        if _has_parts(disease, week) and (chart := _level_map(disease, week)):
            maps.append(chart)
    if not maps:
        raise NoDataError(_("A map needs reports of several areas with boundaries, of a disease that has thresholds."))
    method = _(
        "Warning level starts in the week in which the reports per sentinel reach the disease's starting value, and "
        "lasts until they fall under its ending value. Advisory level is a lower step that some diseases have."
    )
    week.keep_notes([method])
    return maps


def _is_at_a_level(disease: SentinelDisease, week: BulletinWeek) -> bool:
    return any(disease.week(area, week.monday).status in LEVELS for area in (week.area, *disease.parts))


def _has_parts(disease: SentinelDisease, week: BulletinWeek) -> bool:
    return sum(disease.week(part, week.monday).is_reported for part in disease.parts) > 1


def _level_map(disease: SentinelDisease, week: BulletinWeek) -> Chart | None:
    weeks = {part: disease.week(part, week.monday) for part in disease.parts}
    names = {status: str(STATUS_NAMES[status]) for status in (*LEVELS, "quiet", "untested", "missing", "no_sentinel")}
    names["quiet"] = _("Under these levels")
    hover = {part: label(week.hierarchy.name(part), format_number(own.rate, 2)) for part, own in weeks.items()}
    title = labelled(disease.name, _("levels in %(week)s") % {"week": week.period.label})
    statuses = {part: own.status for part, own in weeks.items()}
    chart = status_map(title, week.hierarchy, statuses, chosen=week.area, hover=hover, names=names)
    if chart is None:
        return None
    columns = [Column("area", _("Area")), Column("rate", _("Per sentinel"), 2), Column("level", _("Level"))]
    rows = []
    for part, own in weeks.items():
        rows.append({"area": week.hierarchy.name(part), "rate": own.rate_cell, "level": names[own.status]})
    table = Table(f"levels-{disease.code}", title, columns, rows)
    # On paper there is no pointer to name an area.
    warned = [week.hierarchy.name(part) for part in disease.parts_at("warning", week.monday)]
    named = _("At warning level: %(areas)s.") % {"areas": comma_list(warned)}
    return replace(chart, table=table, note=join_sentences(named if warned else "", str(chart.note)))


def curves(week: BulletinWeek) -> Blocks:
    week.diseases()
    chosen = list(dict.fromkeys([*week.noteworthy, *week.by_rate]))[:MOST_CURVES]
    if not chosen:
        raise NoDataError(_("No sentinel disease has a rate to draw in this week."))
    note = _(
        "These are the diseases in a wave or at a level, and then the most reported. A gap is a week that was not "
        "reported, or whose small count is not shown."
    )
    return [Paragraph(note), *(_curve(disease, week) for disease in chosen)]


def _curve(disease: SentinelDisease, week: BulletinWeek) -> Chart:
    year = week.monday.isocalendar().year
    so_far = week.mondays_so_far
    numbers = list(range(1, 54))

    def padded(rates: list[float | None]) -> list[float | None]:
        return rates + [None] * (len(numbers) - len(rates))

    def rates_in(mondays: list[date]) -> list[float | None]:
        return padded([disease.week(week.area, monday).rate for monday in mondays])

    data: list[Trace] = [traces.bars(_year_name(year), numbers, rates_in(so_far), THIS_YEAR)]
    for back, colour in enumerate(PAST_COLOURS, 1):
        data.append(traces.line(_year_name(year - back), numbers, rates_in(mondays_of(year - back)), colour, width=1.3))
    japan = _("Japan, %(year)s") % {"year": _year_name(year)}
    japan_rates = padded([figure.per_sentinel for figure in weekly_figures(disease.code, JAPAN, so_far)])
    data.append(traces.line(japan, numbers, japan_rates, JAPAN_LINE, width=1.8, dash="dash"))
    if start := disease.warning_start(week.monday):
        data.append(traces.line(_("Warning starts at"), numbers, [start] * 53, charts.ALARM, width=1, dash="dot"))
    weeks = {"range": [0.3, 53.7], "tickvals": numbers[::4], "showgrid": False}
    layout = {
        "xaxis": weeks | {"title": {"text": _("Week of the year")}},
        "yaxis": {"rangemode": "tozero", "title": {"text": _("Per sentinel")}},
        "showlegend": True,
    }
    data = traces.drawn(data)
    title = labelled(disease.name, _("reports per sentinel, by week"))
    return Chart(title, data, layout, _curve_table(disease, data), size="short")


def _curve_table(disease: SentinelDisease, data: list[Trace]) -> Table:
    columns = [Column("week", _("Week of the year"))]
    rows = [{"week": number} for number in data[0]["x"]]
    for position, trace in enumerate(data):
        columns.append(Column(str(position), trace["name"], 2))
        for row, rate in zip(rows, trace["y"], strict=True):
            row[str(position)] = rate
    return Table(f"curve-{disease.code}", disease.name, columns, rows)


def _year_name(year: int) -> str:
    return _("%(year)d") % {"year": year}
