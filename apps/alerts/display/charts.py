from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.alerts.display.tables import expected_cell
from apps.alerts.models import CloseReason
from apps.alerts.queries import WeekOfTests
from apps.alerts.reading import ShownAlert
from apps.areas.atlas import Atlas
from apps.areas.hierarchy import Hierarchy
from apps.areas.models import JAPAN, AreaKind
from apps.common import charts
from apps.common.charts import Chart, MapClass, label
from apps.common.periods import parse_period
from apps.common.tables import HIDDEN, Column, Table
from apps.common.text import labelled
from apps.common.traces import bars, drawn, line, marks

BY_PERIOD = {"xaxis": {"type": "category", "nticks": 5}, "hovermode": "x unified"}
HATCHED = {"shape": "/", "solidity": 0.85}


def series_chart(shown: ShownAlert) -> Chart | None:
    points = shown.series
    if not points:
        return None
    x = [point.label for point in points]
    observed, expected, limit = pgettext("alert", "Observed"), pgettext("alert", "Expected"), pgettext("alert", "Limit")
    quiet = [None if point.signalled else point.observed for point in points]
    signalled = [point.observed if point.signalled else None for point in points]
    hidden = [0 if point.hidden else None for point in points]
    missing = [0 if point.observed is None and not point.hidden else None for point in points]
    whole, fraction, name_only = {"yhoverformat": ",d"}, {"yhoverformat": ",.2f"}, {"hoverinfo": "name"}
    data = [
        bars(observed, x, quiet) | whole,
        bars(_("Observed, with a signal"), x, signalled, charts.ALARM, pattern=HATCHED) | whole,
        line(expected, x, [point.expected for point in points], charts.EXPECTED) | fraction,
        line(limit, x, [point.limit for point in points], charts.LIMIT, dash="dash") | fraction,
        marks(pgettext("alert", "Hidden"), x, hidden, charts.EXPECTED, symbol="x", size=6) | name_only,
        marks(_("Not reported"), x, missing, charts.EXPECTED, symbol="circle-open", size=6) | name_only,
    ]
    columns = [Column("period", _("Period")), Column("observed", observed, 0), Column("expected", expected, 1)]
    rows = [
        {"period": point.label, "observed": HIDDEN if point.hidden else point.observed, "limit": point.limit}
        | {"expected": expected_cell(point.expected)}
        for point in points
    ]
    table = Table("series", shown.title, [*columns, Column("limit", limit, 1)], rows, [shown.lead.method_name])
    layout = BY_PERIOD | {"barmode": "overlay", "yaxis": {"title": {"text": _("Cases")}, "rangemode": "tozero"}}
    note = labelled(_("Method"), shown.lead.method_name)
    signalled_ends = (parse_period(point.period).end for point in points if point.signalled)
    if max(signalled_ends, default=shown.lead.end) > shown.lead.end:
        note = _("%(method)s. The bars also count cases reported for the time after the signal.") % {"method": note}
    return Chart(_("Course over time"), drawn(data), layout, table, note=note)


def area_chart(shown: ShownAlert, hierarchy: Hierarchy) -> Chart | None:
    """The alert's areas among their neighbours. An area without a boundary, such as a school, is a dot."""
    codes = [code for code in shown.lead.areas if code in hierarchy and code != JAPAN]
    if not codes:
        return None
    kind = hierarchy[codes[0]].kind
    level = kind if kind in (AreaKind.PREFECTURE, AreaKind.CENTRE) else AreaKind.MUNICIPALITY
    regions = {JAPAN} if level == AreaKind.PREFECTURE else {hierarchy.prefecture_of(code) or "" for code in codes}
    others = [node.code for region in sorted(regions) for node in hierarchy.areas_in(region, level)]
    others = [code for code in others if code not in codes]
    atlas = Atlas(hierarchy)
    shapes = atlas.feature_collection([*others, *codes])
    if not shapes["features"]:
        return None
    shaped = {feature["id"] for feature in shapes["features"]}
    hover = {code: label(hierarchy.name(code)) for code in (*others, *codes)}
    dots = atlas.points([code for code in codes if code not in shaped])
    sites: dict[str, Any] = {
        "type": "scattergeo",
        "mode": "markers",
        "marker": {"color": charts.ALARM, "size": 10},
        "hoverinfo": "text",
    }
    sites |= {"lat": [lat for lat, _lon in dots.values()], "lon": [lon for _lat, lon in dots.values()]}
    classes = [
        MapClass(_("Other areas"), charts.DIVERGING[3], [code for code in others if code in shaped]),
        MapClass(_("In this alert"), charts.ALARM, [code for code in codes if code in shaped]),
    ]
    rows = [{"area": hierarchy.name(code), "code": code} for code in codes]
    table = Table("areas", shown.title, [Column("area", _("Area")), Column("code", _("Code"))], rows)
    extra = [sites | {"hovertext": [hover[code] for code in dots], "showlegend": False}] if dots else []
    title = pgettext("alert", "Where")
    chart = charts.area_map(title, shapes, classes, hover=hover, outlined=codes, extra=extra, table=table)
    return replace(chart, size="medium")


def tests_chart(weeks: Sequence[WeekOfTests]) -> Chart:
    title, signals, chance = _("Signals against chance, by week"), pgettext("alert", "Signals"), _("Expected by chance")
    x = [parse_period(week.week).label for week in weeks]
    data = [
        bars(signals, x, [week.alarms for week in weeks], charts.ALARM),
        bars(chance, x, [week.expected_alarms for week in weeks], charts.EXPECTED) | {"yhoverformat": ".2f"},
    ]
    columns = [Column("week", pgettext("unit", "Week")), Column("tests", _("Tests run"), 0)]
    columns += [Column("alarms", signals, 0), Column("expected_alarms", chance, 2)]
    table = Table("tests", title, columns, [asdict(week) | {"week": name} for week, name in zip(weeks, x, strict=True)])
    return Chart(title, data, BY_PERIOD, table)


def closures_chart(months: Mapping[str, Mapping[str, int]]) -> Chart:
    title, x = _("How alerts were closed, by month"), [parse_period(month).label for month in months]
    data = [
        bars(name, x, [counts[reason] for counts in months.values()], colour)
        for (reason, name), colour in zip(CloseReason.choices, charts.SERIES, strict=False)
    ]
    columns = [Column("month", pgettext("unit", "Month")), *(Column(*reason, 0) for reason in CloseReason.choices)]
    rows = [{"month": name, **counts} for name, counts in zip(x, months.values(), strict=True)]
    return Chart(title, data, BY_PERIOD | {"barmode": "stack"}, Table("closures", title, columns, rows))
