"""The tables and charts of the tests that confirm a pattern."""

from collections.abc import Sequence

from django.utils.dates import MONTHS_3
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.common import charts, traces
from apps.common.charts import Chart, Trace
from apps.common.periods import Period
from apps.common.tables import Cell, Column, Table
from apps.methods.defects import Autocorrelation, Pattern, RateTrend, Seasonality
from apps.methods.defects.trend import LEVEL, TrendResult
from apps.monitoring.defects.confirming import seasonal_steps
from apps.monitoring.defects.display.wording import SHAPE_NAMES
from apps.monitoring.defects.figures import Figures
from apps.monitoring.defects.inputs import PER

Section = tuple[Table, Chart | None]


def confirmation_sections(figures: Figures) -> list[Section]:
    found, inputs, months = figures.confirmation, figures.inputs, figures.result.design.period_months
    sections: list[Section] = []
    if found.trend:
        length, count = months // inputs.step_months, len(found.trend.chi_square.running_p)
        sections.append(_trend(found.trend, [inputs.period(found.first + at * length, months) for at in range(count)]))
    if found.season:
        sections.append(_season(found.season, figures))
    if found.autocorrelation:
        sections.append(_autocorrelation(found.autocorrelation))
    if found.pattern and found.pattern.shapes:
        sections.append((_shapes(found.pattern), None))
    return sections


def _verdict(p: float | None, *, reliable: bool = True) -> Cell:
    if p is None or not reliable:
        return Cell(_("Too few cases for this test"), tone="muted")
    return Cell(_("Significant at 5%"), tone="warning") if p < LEVEL else Cell(pgettext("test", "Not significant"))


def _test_columns(*more: Column) -> list[Column]:
    statistic, verdict = Column("statistic", _("Statistic"), 2), Column("verdict", pgettext("test", "Result"))
    return [Column("test", pgettext("statistical", "Test")), statistic, Column("p", "p", kind="p"), verdict, *more]


def _trend(trend: RateTrend, periods: list[Period]) -> Section:
    tests: dict[str, TrendResult] = {
        _("Cochran–Armitage χ²"): trend.chi_square,
        _("Poisson regression slope (z)"): trend.regression,
        _("Mann–Kendall S"): trend.mann_kendall,
    }
    rows = [
        {"test": name, "statistic": test.statistic, "p": test.p, "verdict": _verdict(test.p, reliable=test.reliable)}
        | {"since": periods[test.evident_from].label if test.reliable and test.evident_from is not None else ""}
        for name, test in tests.items()
    ]
    table = Table("trend", _("Tests of a trend"), _test_columns(Column("since", _("Evident since"))), rows)
    title = _("Trend tests, period by period")
    running = Table(
        "running-trend",
        title,
        [Column("period", _("Period")), *(Column(name, name, kind="p") for name in tests)],
        [
            {"period": period.label} | {name: test.running_p[at] for name, test in tests.items()}
            for at, period in enumerate(periods)
        ][::-1],
    )
    mode = "lines+markers" if len(periods) < 40 else "lines"
    days = [str(period.start) for period in periods]
    data = [
        traces.line(name, days, [None if p is None else max(p, 1e-4) for p in test.running_p], colour, dash=dash)
        | {"mode": mode, "marker": {"size": 4}}
        | {"hovertext": [period.label for period in periods], "hovertemplate": "%{hovertext}: %{y:.4f}<extra></extra>"}
        for (name, test), colour, dash in zip(tests.items(), charts.SERIES, ("solid", "dash", "dot"), strict=False)
    ]
    ticks = {"tickvals": [1, LEVEL, 0.001, 1e-4], "ticktext": ["1", "0.05", "0.001", "≤0.0001"]}
    layout = {
        "xaxis": {"type": "date"},
        "yaxis": {"type": "log", "title": {"text": "p"}, "range": [-4.2, 0.2], **ticks},
        "shapes": [_dashed(LEVEL)],
    }
    note = _(
        "Each point tests the data up to then. Looking again and again finds small p by chance: this dates a trend."
    )
    return table, Chart(title, data, layout, running, "short", note)


def _season(season: Seasonality, figures: Figures) -> Section:
    harmonics = {"Edwards χ²": season.edwards, "Walter–Elwood χ²": season.walter_elwood, "Roger χ²": season.roger}
    results: list[tuple[str, float, float, object]] = [
        *(
            (name, test.chi2, test.simulated_p, test.p if test.reliable else Cell(None, text=_("Not valid here")))
            for name, test in harmonics.items()
        ),
        (_("Hewitt's rank sum"), season.hewitt.rank_sum, season.hewitt.simulated_p, season.hewitt.p),
        ("Freedman V√N", season.freedman.statistic, season.freedman.p, None),
        ("Watson U²", season.watson.statistic, season.watson.p, None),
    ]
    rows = [
        {"test": name, "statistic": statistic, "p": p, "verdict": _verdict(p), "textbook": textbook}
        for name, statistic, p, textbook in results
    ]
    note = _(
        "p is simulated and allows for births by month, so it holds with few cases. The textbook p is not valid "
        "where cases are too few or births too uneven."
    )
    columns = _test_columns(Column("textbook", _("Textbook p"), kind="p"))
    months = [
        {"month": str(MONTHS_3[number]).title(), "cases": cases, "births": births, "rate": PER * cases / births}
        for number, (cases, births) in enumerate(zip(season.cases, season.births or (), strict=True), start=1)
    ]
    for month, row in enumerate(months):
        steps = [step for step in seasonal_steps(figures.inputs) if step % 12 == month]
        row |= {"cases": figures.cells.cases(row["cases"], steps), "births": figures.cells.births(row["births"], steps)}
    title = _("Rate by calendar month")
    by_month = [
        Column("month", pgettext("unit", "Month")),
        Column("cases", pgettext("defects", "Cases"), 0),
        Column("births", _("Births and stillbirths"), 0),
        Column("rate", _("Per 10,000 births"), 1),
    ]
    bars = _bars([row["month"] for row in months], [row["rate"] for row in months])
    layout = {"yaxis": {"title": {"text": _("Per 10,000 births")}}, "showlegend": False}
    chart = Chart(title, [bars], layout, Table("months", title, by_month, months), "short")
    return Table("season", _("Tests of a season"), columns, rows, [note]), chart


def _autocorrelation(found: Autocorrelation) -> Section:
    row = {"test": "Ljung–Box Q", "statistic": found.ljung_box, "p": found.simulated_p}
    rows = [row | {"verdict": _verdict(found.simulated_p)}]
    lags = list(range(1, found.df + 1))
    title, columns = _("Autocorrelation by lag"), [Column("lag", _("Lag")), Column("r", _("Autocorrelation"), 2)]
    by_lag = Table("lags", title, columns, [{"lag": lag, "r": found.coefficients[lag - 1]} for lag in lags])
    layout = {
        "xaxis": {"title": {"text": _("Lag")}, "dtick": 1},
        "shapes": [_dashed(found.bound), _dashed(-found.bound)],
        "showlegend": False,
    }
    note = _("By chance, about 95% of the bars stay between the dashed lines.")
    table = Table("autocorrelation", _("Test of autocorrelation"), _test_columns(), rows, [_("p is simulated.")])
    return table, Chart(title, [_bars(lags, found.coefficients)], layout, by_lag, "short", note)


def _shapes(pattern: Pattern) -> Table:
    columns = [Column("shape", _("Pattern")), Column("deviance", _("Gain in deviance"), 1), Column("p", "p", kind="p")]
    rows = [{"shape": SHAPE_NAMES[shape.name], "deviance": shape.deviance, "p": shape.p} for shape in pattern.shapes]
    note = _("Each is compared with one constant rate. p is simulated and allows for the search over dates.")
    return Table("shapes", _("How well each pattern fits"), columns, rows, [note])


def _bars(x: Sequence[object], y: Sequence[object]) -> Trace:
    return traces.bars("", x, y) | {"hovertemplate": "%{x}: %{y:.2f}<extra></extra>"}


def _dashed(y: float) -> Trace:
    return traces.level_line("y", y, charts.LIMIT, dash="dash")
