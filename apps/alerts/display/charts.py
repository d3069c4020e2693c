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

BY_PERIOD = {"xaxis": {"type": "category", "nticks": 5, "tickangle": 0}, "hovermode": "x unified"}


def _line(name: str, x: Sequence[str], y: Sequence[float | None], colour: str, dash: str) -> dict[str, Any]:
    line = {"color": colour, "dash": dash, "width": 2}
    return {"type": "scatter", "mode": "lines", "name": name, "x": x, "y": y, "line": line, "yhoverformat": ",.2f"}


def series_chart(shown: ShownAlert) -> Chart | None:
    points = shown.series
    if not points:
        return None
    x = [point.label for point in points]
    observed, expected, limit = pgettext("alert", "Observed"), pgettext("alert", "Expected"), pgettext("alert", "Limit")
    data: list[dict[str, Any]] = [
        {"type": "bar", "name": name, "x": x, "marker": marker, "yhoverformat": ",d"}
        | {"y": [point.observed if point.signalled == signalled else None for point in points]}
        for name, signalled, marker in (
            (observed, False, {"color": charts.OBSERVED}),
            (_("Observed, with a signal"), True, {"color": charts.ALARM, "pattern": {"shape": "/", "solidity": 0.85}}),
        )
    ]
    data.append(_line(expected, x, [point.expected for point in points], charts.EXPECTED, "solid"))
    data.append(_line(limit, x, [point.limit for point in points], charts.LIMIT, "dash"))
    for name, symbol, marked in (
        (pgettext("alert", "Hidden"), "x", [point.hidden for point in points]),
        (_("Not reported"), "circle-open", [point.observed is None and not point.hidden for point in points]),
    ):
        data.append(
            {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": [0 if on else None for on in marked]}
            | {"marker": {"symbol": symbol, "color": charts.EXPECTED}, "hoverinfo": "name", "cliponaxis": False}
        )
    columns = [Column("period", _("Period")), Column("observed", observed, 0), Column("expected", expected, 1)]
    rows = [
        {"period": point.label, "observed": HIDDEN if point.hidden else point.observed, "limit": point.limit}
        | {"expected": expected_cell(point.expected)}
        for point in points
    ]
    table = Table("series", shown.title, [*columns, Column("limit", limit, 1)], rows, [shown.lead.method_name])
    layout = BY_PERIOD | {"barmode": "overlay", "yaxis": {"title": {"text": _("Cases")}, "rangemode": "tozero"}}
    drawn = [trace for trace in data if any(value is not None for value in trace["y"])]
    note = labelled(_("Method"), shown.lead.method_name)
    signalled_ends = (parse_period(point.period).end for point in points if point.signalled)
    if max(signalled_ends, default=shown.lead.end) > shown.lead.end:
        note = _("%(method)s. The bars also count cases reported for the time after the signal.") % {"method": note}
    return Chart(_("Course over time"), drawn, layout, table, note=note)


def area_chart(shown: ShownAlert) -> Chart | None:
    """The alert's areas among their neighbours. An area without a boundary, such as a school, is a dot."""
    hierarchy = Hierarchy()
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
    drawn = {feature["id"] for feature in shapes["features"]}
    hover = {code: label(hierarchy.name(code)) for code in (*others, *codes)}
    dots = atlas.points([code for code in codes if code not in drawn])
    marks: dict[str, Any] = {
        "type": "scattergeo",
        "mode": "markers",
        "marker": {"color": charts.ALARM, "size": 10},
        "hoverinfo": "text",
    }
    marks |= {"lat": [lat for lat, _lon in dots.values()], "lon": [lon for _lat, lon in dots.values()]}
    classes = [
        MapClass(_("Other areas"), charts.DIVERGING[3], [code for code in others if code in drawn]),
        MapClass(_("In this alert"), charts.ALARM, [code for code in codes if code in drawn]),
    ]
    rows = [{"area": hierarchy.name(code), "code": code} for code in codes]
    table = Table("areas", shown.title, [Column("area", _("Area")), Column("code", _("Code"))], rows)
    extra = [marks | {"hovertext": [hover[code] for code in dots], "showlegend": False}] if dots else []
    title = pgettext("alert", "Where")
    chart = charts.area_map(title, shapes, classes, hover=hover, outlined=codes, extra=extra, table=table)
    return replace(chart, size="medium")


def tests_chart(weeks: Sequence[WeekOfTests]) -> Chart:
    title, signals, chance = _("Signals against chance, by week"), pgettext("alert", "Signals"), _("Expected by chance")
    x = [parse_period(week.week).label for week in weeks]
    data = [
        {"type": "bar", "name": signals, "x": x, "y": [week.alarms for week in weeks]},
        {"type": "bar", "name": chance, "x": x, "y": [week.expected_alarms for week in weeks], "yhoverformat": ".2f"},
    ]
    columns = [Column("week", pgettext("unit", "Week")), Column("tests", _("Tests run"), 0)]
    columns += [Column("alarms", signals, 0), Column("expected_alarms", chance, 2)]
    table = Table("tests", title, columns, [asdict(week) | {"week": name} for week, name in zip(weeks, x, strict=True)])
    return Chart(title, data, BY_PERIOD | {"colorway": [charts.ALARM, charts.EXPECTED]}, table)


def closures_chart(months: Mapping[str, Mapping[str, int]]) -> Chart:
    title, x = _("How alerts were closed, by month"), [parse_period(month).label for month in months]
    data = [
        {"type": "bar", "name": name, "x": x, "y": [counts[reason] for counts in months.values()]}
        for reason, name in CloseReason.choices
    ]
    columns = [Column("month", pgettext("unit", "Month")), *(Column(*reason, 0) for reason in CloseReason.choices)]
    rows = [{"month": name, **counts} for name, counts in zip(x, months.values(), strict=True)]
    return Chart(title, data, BY_PERIOD | {"barmode": "stack"}, Table("closures", title, columns, rows))
