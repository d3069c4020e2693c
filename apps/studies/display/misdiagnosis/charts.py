from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.common.charts import EXPECTED, SERIES, Chart, label
from apps.common.traces import bars, error_bars, line, row_axis
from apps.studies.display.misdiagnosis.sentences import model_names
from apps.studies.display.misdiagnosis.tables import sensitivity_table, series_table, shares_table
from apps.studies.misdiagnosis.analysis import YearResult

COLOURS = {"random": SERIES[1], "preferential": SERIES[0]}
SYMBOLS = {"random": "diamond", "preferential": "circle"}
PATTERNS = {"random": {"shape": "/"}, "preferential": {}}


def contributions_chart(year: YearResult) -> Chart:
    names = [category.name for category in year.categories]
    data = [
        bars(name, getattr(year, model).by_category, range(len(names)), COLOURS[model], pattern=PATTERNS[model])
        | {"orientation": "h", "hovertemplate": "%{x:,.1f}"}
        for model, name in model_names().items()
    ]
    layout = {"xaxis": {"title": {"text": label(_("Estimated true deaths"))}}, "yaxis": row_axis(names)}
    table = shares_table(year)
    return Chart(table.title, data, layout, table, "tall" if len(names) > 12 else "medium")


def sensitivity_chart(year: YearResult) -> Chart:
    strengths = [point.strength for point in year.sensitivity]
    estimates = [point.estimate for point in year.sensitivity]
    data = [
        line(_("Estimated true deaths"), strengths, estimates, COLOURS["preferential"])
        | {"mode": "lines+markers", "hovertemplate": "%{y:,.0f}"}
        | {"error_y": error_bars(estimates, [point.interval for point in year.sensitivity])},
        line(_("Certified deaths"), [strengths[0], strengths[-1]], [year.random.certified] * 2, EXPECTED, dash="dash"),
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
    x = [row["year"] for row in rows]
    marked = {"mode": "lines+markers", "hovertemplate": "%{y:,.2f}" if as_rate else "%{y:,.0f}"}
    certified = line(_("As certified"), x, [row["certified"] for row in rows], EXPECTED, dash="dash")
    data = [certified | {**marked, "marker": {"symbol": "square"}}]
    for model, name in model_names().items():
        values = [row[model] for row in rows]
        data.append(
            line(name, x, values, COLOURS[model])
            | {**marked, "marker": {"symbol": SYMBOLS[model], "size": 8}}
            | {"error_y": error_bars(values, [row[f"{model}_interval"] for row in rows])}
        )
    ticks = {"tickformat": "d", "separatethousands": False, "dtick": 1 + (years[-1].year - years[0].year) // 10}
    return Chart(table.title, data, {"xaxis": ticks, "yaxis": {"rangemode": "tozero"}, "hovermode": "x"}, table)
