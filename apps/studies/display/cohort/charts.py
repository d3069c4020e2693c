from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

from django.utils.translation import gettext as _

from apps.common.charts import EXPECTED, SERIES, Chart, label
from apps.common.tables import Column, Table
from apps.common.traces import error_bars, line, marks, named_axis, row_axis, size_for
from apps.methods.studies import CohortDifference
from apps.methods.studies.cohort import Z_AT_5_PERCENT
from apps.studies.cohort.analysis import CohortAnalysis, DiseaseResult
from apps.studies.display.cohort.tables import PER, curve_table

SYMBOLS = ("circle", "diamond", "square", "triangle-up")
FEWEST_ROWS = 6  # so that the forest is as tall as the curves beside it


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
        rows = [row + offset for row in range(len(values))]
        traces.append(
            marks(name, values, rows, colour, symbol=symbols)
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
    size = size_for(max(len(series) * len(names), FEWEST_ROWS))
    return Chart(title, _forest_traces(series), layout, _forest_table(title, names, series), size, note)


def curve_chart(analysis: CohortAnalysis, disease: DiseaseResult) -> Chart:
    table, places = curve_table(analysis, disease), range(len(analysis.examinations))
    data = [
        line(name, places, [PER * risk for risk in incidence.cumulative_risk], colour)
        | {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}, "hovertemplate": "%{y:,.1f}"}
        for name, incidence, colour, symbol in zip(analysis.groups, disease.groups, cycle(SERIES), cycle(SYMBOLS))
    ]
    layout = {"xaxis": named_axis(analysis.examinations), "yaxis": {"rangemode": "tozero"}}
    return Chart(table.title, data, layout, table)
