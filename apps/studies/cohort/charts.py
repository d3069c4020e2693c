from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any, Literal

from django.utils.translation import gettext as _

from apps.common.charts import EXPECTED, SERIES, Chart, label
from apps.common.tables import Column, Table
from apps.methods.studies import CohortDifference
from apps.methods.studies.cohort import Z_AT_5_PERCENT
from apps.studies.cohort.analysis import CohortAnalysis, DiseaseResult
from apps.studies.cohort.tables import PER, curve_table
from apps.studies.plots import error_bars, row_axis

SYMBOLS = ("circle", "diamond", "square", "triangle-up")


@dataclass(frozen=True)
class _Estimate:
    """One mark of the forest plot, per 1,000."""

    value: float
    interval: Sequence[float]
    filled: bool = True


def _differences(analysis: CohortAnalysis) -> dict[str, list[_Estimate]]:
    def estimate(test: CohortDifference) -> _Estimate:
        interval = [PER * (test.difference + side * Z_AT_5_PERCENT * test.se) for side in (-1, 1)]
        return _Estimate(PER * test.difference, interval, test.significant)

    first, *others = analysis.groups
    return {
        f"{first} − {name}": [estimate(disease.comparisons[at].test) for disease in analysis.diseases]
        for at, name in enumerate(others)
    }


def _forest_traces(series: dict[str, list[_Estimate]]) -> list[dict[str, Any]]:
    traces = []
    for at, (name, colour, symbol) in enumerate(zip(series, cycle(SERIES), cycle(SYMBOLS))):
        values, offset = [each.value for each in series[name]], 0.7 * ((at + 0.5) / len(series) - 0.5)
        symbols = [symbol if each.filled else f"{symbol}-open" for each in series[name]]
        traces.append(
            {"name": label(name), "x": values, "y": [row + offset for row in range(len(values))]}
            | {"mode": "markers", "marker": {"size": 9, "color": colour, "symbol": symbols}}
            | {"error_x": error_bars(values, [each.interval for each in series[name]]), "hovertemplate": "%{x:,.1f}"}
        )
    return traces


def _forest_table(title: str, names: list[str], series: dict[str, list[_Estimate]]) -> Table:
    columns = [Column("disease", _("Disease"))]
    rows: list[dict[str, Any]] = [{"disease": name} for name in names]
    for at, (name, estimates) in enumerate(series.items()):
        columns += [Column(f"value{at}", name, 1), Column(f"interval{at}", _("95% interval"), 1, "interval")]
        for row, estimate in zip(rows, estimates, strict=True):
            row |= {f"value{at}": estimate.value, f"interval{at}": estimate.interval}
    return Table("forest", title, columns, rows)


def forest_chart(analysis: CohortAnalysis) -> Chart:
    """The differences between the groups; with one group, the incidences."""
    if series := _differences(analysis):
        title = _("Difference in incidence per 1,000, with its 95% interval")
        note = _("Filled marks are significant at the 0.05 level.")
    else:
        title, note = _("Incidence per 1,000 children"), ""
        overall = (disease.overall for disease in analysis.diseases)
        series = {title: [_Estimate(PER * each.risk, [PER * limit for limit in each.interval]) for each in overall]}
    names = [disease.name for disease in analysis.diseases]
    across = {"zerolinecolor": EXPECTED, "zerolinewidth": 2, "rangemode": "tozero"}
    layout = {
        "xaxis": across | {"title": {"text": label(*series) if len(series) == 1 else ""}},
        "yaxis": row_axis(names),
    }
    marks = len(series) * len(names)
    size: Literal["medium", "tall", "huge"] = "medium" if marks <= 12 else "tall" if marks <= 24 else "huge"
    return Chart(title, _forest_traces(series), layout, _forest_table(title, names, series), size, note)


def curve_chart(analysis: CohortAnalysis, disease: DiseaseResult) -> Chart:
    table, places = curve_table(analysis, disease), range(len(analysis.examinations))
    data = [
        {"name": label(name), "x": places, "y": [PER * risk for risk in incidence.cumulative_risk]}
        | {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}, "hovertemplate": "%{y:,.1f}"}
        for name, incidence, symbol in zip(analysis.groups, disease.groups, cycle(SYMBOLS))
    ]
    ticks = {"tickvals": places, "ticktext": [label(name) for name in analysis.examinations], "zeroline": False}
    return Chart(table.title, data, {"xaxis": ticks, "yaxis": {"rangemode": "tozero"}}, table)
