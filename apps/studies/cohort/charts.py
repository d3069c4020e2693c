from collections.abc import Sequence
from itertools import cycle
from typing import Any, Literal

from django.utils.translation import gettext as _

from apps.common.charts import EXPECTED, SERIES, Chart, label
from apps.methods.studies.cohort import Z_AT_5_PERCENT
from apps.studies.cohort.analysis import CohortAnalysis, DiseaseResult
from apps.studies.cohort.tables import PER, curve_table
from apps.studies.plots import error_bars, row_axis

SYMBOLS = ("circle", "diamond", "square", "triangle-up")


def _forest_trace(
    name: str, values: Sequence[float], intervals: Sequence[Sequence[float]], offset: float, marker: dict[str, Any]
) -> dict[str, Any]:
    return {
        "name": label(name),
        "x": values,
        "y": [row + offset for row in range(len(values))],
        "mode": "markers",
        "marker": {"size": 9, **marker},
        "error_x": error_bars(values, intervals) | {"color": marker["color"]},
        "hovertemplate": "%{x:,.1f}",
    }


def _difference_traces(analysis: CohortAnalysis) -> list[dict[str, Any]]:
    first, *others = analysis.groups
    traces = []
    for at, (name, colour, symbol) in enumerate(zip(others, cycle(SERIES), cycle(SYMBOLS))):
        tests = [disease.comparisons[at].test for disease in analysis.diseases]
        intervals = [[PER * (test.difference + side * Z_AT_5_PERCENT * test.se) for side in (-1, 1)] for test in tests]
        marker = {"color": colour, "symbol": [symbol if test.significant else f"{symbol}-open" for test in tests]}
        offset = 0.7 * ((at + 0.5) / len(others) - 0.5)
        differences = [PER * test.difference for test in tests]
        traces.append(_forest_trace(f"{first} − {name}", differences, intervals, offset, marker))
    return traces


def forest_chart(analysis: CohortAnalysis) -> Chart:
    """The differences between the groups; with one group, the incidences."""
    if len(analysis.groups) > 1:
        title, data = _("Difference in incidence per 1,000, with its 95% interval"), _difference_traces(analysis)
        note = _("Filled marks are significant at the 0.05 level.")
    else:
        overall = [disease.overall for disease in analysis.diseases]
        intervals = [[PER * limit for limit in incidence.interval] for incidence in overall]
        title, note = _("Incidence per 1,000 children"), ""
        data = [_forest_trace(title, [PER * each.risk for each in overall], intervals, 0, {"color": SERIES[0]})]
    layout = {
        "xaxis": {"zerolinecolor": EXPECTED, "zerolinewidth": 2, "rangemode": "tozero"}
        | {"title": {"text": data[0]["name"] if len(data) == 1 else ""}},
        "yaxis": row_axis([disease.name for disease in analysis.diseases]),
    }
    marks = len(data) * len(analysis.diseases)
    size: Literal["medium", "tall", "huge"] = "medium" if marks <= 12 else "tall" if marks <= 24 else "huge"
    return Chart(title, data, layout, size=size, note=note)


def curve_chart(analysis: CohortAnalysis, disease: DiseaseResult) -> Chart:
    table, places = curve_table(analysis, disease), range(len(analysis.examinations))
    data = [
        {"name": label(name), "x": places, "y": [PER * risk for risk in incidence.cumulative_risk]}
        | {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}, "hovertemplate": "%{y:,.1f}"}
        for name, incidence, symbol in zip(analysis.groups, disease.groups, cycle(SYMBOLS))
    ]
    ticks = {"tickvals": places, "ticktext": [label(name) for name in analysis.examinations], "zeroline": False}
    return Chart(table.title, data, {"xaxis": ticks, "yaxis": {"rangemode": "tozero"}}, table)
