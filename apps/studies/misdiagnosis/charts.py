from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common.charts import EXPECTED, SERIES, Chart, label
from apps.studies.misdiagnosis.analysis import YearResult
from apps.studies.misdiagnosis.findings import model_names
from apps.studies.misdiagnosis.tables import sensitivity_table, series_table, shares_table
from apps.studies.plots import error_bars, row_axis

COLOURS = {"random": SERIES[1], "preferential": SERIES[0]}
SYMBOLS = {"random": "diamond", "preferential": "circle"}
PATTERNS = {"random": "/", "preferential": ""}
CERTIFIED_LINE = {"color": EXPECTED, "dash": "dash"}


def contributions_chart(year: YearResult) -> Chart:
    names = [category.name for category in year.categories]
    data = [
        {"type": "bar", "orientation": "h", "name": label(name), "hovertemplate": "%{x:,.1f}"}
        | {"x": getattr(year, model).by_category, "y": range(len(names))}
        | {"marker": {"color": COLOURS[model], "pattern": {"shape": PATTERNS[model]}}}
        for model, name in model_names().items()
    ]
    layout = {"xaxis": {"title": {"text": label(_("Estimated true deaths"))}}, "yaxis": row_axis(names)}
    table = shares_table(year)
    return Chart(table.title, data, layout, table, "tall" if len(names) > 12 else "medium")


def sensitivity_chart(year: YearResult) -> Chart:
    strengths = [point.strength for point in year.sensitivity]
    estimates = [point.estimate for point in year.sensitivity]
    data = [
        {"name": label(_("Estimated true deaths")), "x": strengths, "y": estimates, "hovertemplate": "%{y:,.0f}"}
        | {"mode": "lines+markers", "line": {"color": COLOURS["preferential"]}}
        | {"error_y": error_bars(estimates, [point.interval for point in year.sensitivity])},
        {"name": label(_("Certified deaths")), "x": [strengths[0], strengths[-1]], "y": [year.random.certified] * 2}
        | {"mode": "lines", "line": CERTIFIED_LINE},
    ]
    ticks = [label(0, _("No discount")), label(1, _("Discounts in use")), label(2, _("Discounts squared"))]
    layout = {
        "xaxis": {"tickvals": [0, 1, 2], "ticktext": ticks, "title": {"text": label(_("Strength of the discounts"))}},
        "yaxis": {"rangemode": "tozero"},
    }
    note = _("Every discount is raised to the power on the axis. At 0 the estimate is the random model's.")
    return Chart(_("How much the discounts matter"), data, layout, sensitivity_table([year]), note=note)


def series_chart(years: Sequence[YearResult], *, as_rate: bool) -> Chart:
    table = series_table(years, as_rate=as_rate)
    rows = [row for row in table.rows if "certified" in row]
    hover = {"hovertemplate": "%{y:,.2f}" if as_rate else "%{y:,.0f}", "x": [row["year"] for row in rows]}
    data: list[dict[str, Any]] = [
        {"name": label(_("As certified")), "y": [row["certified"] for row in rows], "line": CERTIFIED_LINE}
        | {"mode": "lines+markers", "marker": {"symbol": "square"}, **hover}
    ]
    for model, name in model_names().items():
        values = [row[model] for row in rows]
        data.append(
            {"name": label(name), "y": values, "mode": "lines+markers", **hover}
            | {"line": {"color": COLOURS[model]}, "marker": {"symbol": SYMBOLS[model], "size": 8}}
            | {"error_y": error_bars(values, [row[f"{model}_interval"] for row in rows])}
        )
    ticks = {"tickformat": "d", "separatethousands": False, "dtick": 1 + (years[-1].year - years[0].year) // 10}
    return Chart(table.title, data, {"xaxis": ticks, "yaxis": {"rangemode": "tozero"}, "hovermode": "x"}, table)
