"""The tables of a monitor of deaths."""

from collections.abc import Iterable, Sequence
from urllib.parse import urlencode

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.areas.hierarchy import load_hierarchy
from apps.common.ages import age_label
from apps.common.tables import Cell, Column, Table
from apps.common.text import comma_list
from apps.methods.deaths import Excess
from apps.monitoring.deaths.figures import Figures, Row
from apps.registry.queries import Term, growing_spans, traced

VARIANT_NAMES = {
    "as_set": gettext_lazy("As set"),
    "three_years": gettext_lazy("Three baseline years"),
    "ten_years": gettext_lazy("Up to ten baseline years"),
    "nothing_left_out": gettext_lazy("No period left out"),
    "without_trend": gettext_lazy("Without a trend"),
    "with_trend": gettext_lazy("With a trend"),
    "fixed_before": gettext_lazy("Only years before the chosen time"),
}


def years_text(years: Iterable[int]) -> str:
    """Runs of years shortened, as in 2016–2019, 2023."""
    runs: list[list[int]] = []
    for year in years:
        if runs and runs[-1][-1] == year - 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return comma_list(f"{run[0]}–{run[-1]}" if len(run) > 1 else run[0] for run in runs)


def _excess_columns() -> list[Column]:
    return [
        Column("observed", _("Observed"), 0),
        Column("expected", _("Expected"), 0),
        Column("excess", _("Excess deaths"), 0),
        Column("interval", _("95% interval"), 0, "interval"),
        Column("percent", _("Excess (%)"), 1),
    ]


def _excess_cells(excess: Excess | None, *terms: Term) -> Row:
    if excess is None:
        return {}
    return vars(excess) | {"percent": excess.percent, "observed": traced(excess.observed, *terms, is_stored=True)}


def periods_table(figures: Figures, rows: Sequence[Row]) -> Table:
    columns = [
        Column("period", _("Period")),
        Column("observed", _("Observed"), 0),
        Column("expected", _("Expected"), 1),
        Column("band", _("95% interval of the expected"), 0, "interval"),
        Column("limit", _("Alarm limit"), 0),
        Column("excess", _("Excess deaths"), 1),
        Column("interval", _("95% interval"), 0, "interval"),
    ]
    if any(row["estimate"] is not None for row in rows):
        columns.append(Column("estimate", _("Estimate with late reports"), 0))
        columns.append(Column("estimate_interval", _("95% interval of the estimate"), 0, "interval"))
    cells = []
    for row in reversed(rows):
        cells.append(row | {"period": row["period"].label, "note": _note(row)})
        term = figures.term(figures.judged.series, [row["period"].text])
        cells[-1]["observed"] = traced(row["observed"], term, is_stored=True)
        for key, prefix in (("band", ""), ("interval", "excess_"), ("estimate_interval", "estimate_")):
            if row[f"{prefix}lower"] is not None:
                cells[-1][key] = row[f"{prefix}lower"], row[f"{prefix}upper"]
    return Table("deaths", _("Observed and expected deaths"), [*columns, Column("note", _("Note"))], cells)


def _note(row: Row) -> Cell | None:
    if row["alarm"]:
        return Cell(_("Above the limit"), tone="danger")
    if row["observed"] is None:
        return Cell(_("Not reported"), tone="muted")
    if not row["complete"]:
        return Cell(_("Reported so far"), tone="muted")
    return Cell(_("Provisional"), tone="muted") if row["provisional"] else None


def cumulative_table(figures: Figures) -> Table:
    periods = [figures.inputs.periods[excess.last] for excess in figures.running]
    rows = []
    for excess, period, spans in zip(figures.running, periods, growing_spans(periods), strict=True):
        rows.append(_excess_cells(excess, figures.term(figures.judged.series, spans)) | {"period": period.label})
    rows.reverse()
    return Table("cumulative", _("Cumulative excess"), [Column("period", _("Period")), *_excess_columns()], rows)


def variants_table(figures: Figures) -> Table:
    columns = [Column("name", _("Baseline")), Column("years", _("Baseline years")), *_excess_columns()[1:]]
    rows = []
    for variant in figures.variants:
        names = {"name": str(VARIANT_NAMES[variant.name]), "years": years_text(variant.baseline_years)}
        rows.append(_excess_cells(variant.excess) | names)
    note = _("The years are those of the last year summed. A choice that changes nothing is not listed.")
    return Table("baselines", _("How much the answer depends on the baseline"), columns, rows, [note])


def parts_tables(figures: Figures) -> list[Table]:
    """The chosen time by age group in the shown area, and by area at the shown ages."""
    shown, hierarchy = figures.judged.series, load_hierarchy()
    by_age = {(area, age): age_label(age) for area, age in figures.reader.keys if area == shown.area}
    by_area = {(area, age): hierarchy.name(area) for area, age in figures.reader.keys if age == shown.age}
    tables = [
        _parts_table(figures, "ages", _("Excess by age group"), _("Age"), by_age),
        _parts_table(figures, "areas", _("Excess by area"), _("Area"), by_area),
    ]
    return [table for table in tables if len(table.rows) > 1]


def _parts_table(figures: Figures, key: str, title: str, heading: str, names: dict[tuple[str, str], str]) -> Table:
    columns = [Column("name", heading), *_excess_columns()]
    columns += [Column("periods", _("Periods tested"), 0), Column("alarms", _("Above the limit"), 0)]
    span = {"first": figures.first or "", "last": figures.last or ""}
    rows = []
    for (area, age), name in names.items():
        excess, alarms, term = figures.excess_of(area, age)
        link = Cell(name, url=f"?{urlencode({'area': area, 'age': age, **span})}")
        rows.append(_excess_cells(excess, term) | {"name": link, "alarms": alarms if excess else None})
    note = _(
        "Each row has a model of its own, so the rows need not add up. A row without figures has under 30 deaths a "
        "year, or under three baseline years."
    )
    return Table(key, title, columns, rows, [note])


def years_table(figures: Figures) -> Table:
    columns = [
        Column("year", _("Year")),
        Column("years", _("Baseline years")),
        Column("dispersion", _("Variance over mean"), 2),
    ]
    rows = [
        {"year": str(baseline.year), "years": years_text(baseline.baseline_years), "dispersion": baseline.dispersion}
        for baseline in reversed(figures.judged.model.baselines)
    ]
    return Table("years", _("Each year's baseline"), columns, rows)
