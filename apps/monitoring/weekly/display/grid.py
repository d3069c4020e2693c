"""Every disease in every area in one week, as a grid of results."""

from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.common.charts import Chart, label
from apps.common.numbers import as_printed, format_number
from apps.common.tables import HIDDEN, Cell, Column, Table
from apps.common.text import labelled
from apps.common.traces import named_axis, row_axis, size_for
from apps.monitoring.weekly.diseases import has_scarce_sentinels
from apps.monitoring.weekly.display.wording import STATUS_COLOURS, STATUS_NAMES, mark_of, marks_legend
from apps.monitoring.weekly.judged import Week
from apps.monitoring.weekly.summary import AreaWeek, DiseaseWeek, WeekSummary
from apps.monitoring.weekly.tracing import weekly_term
from apps.monitoring.weekly.weeks import week_code, week_label
from apps.registry.queries import traced


def status_grid(summary: WeekSummary) -> Chart | None:
    """A notifiable disease has a row only in a week in which it has a signal."""
    entries = [disease for disease in summary.diseases if disease.areas and _is_worth_a_row(disease)]
    if not entries or summary.monday is None:
        return None
    hierarchy = load_hierarchy()
    areas = sorted({area for entry in entries for area in entry.areas}, key=lambda area: (area != summary.area, area))
    names = [hierarchy.name(area) for area in areas]
    diseases = [str(entry.monitor.disease_name) for entry in entries]
    grid = [[_cell(entry, area) for area in areas] for entry in entries]
    order, describe = list(STATUS_COLOURS), CellText()
    queries = {area: urlencode({"area": area, "week": week_code(summary.monday)}) for area in areas}
    links, hover = [], []
    for entry, disease, line in zip(entries, diseases, grid, strict=True):
        url, has_week = entry.monitor.get_absolute_url(), entry.total is not None
        links.append([f"{url}?{queries[area]}" if has_week and area in entry.areas else url for area in areas])
        hover.append([label(disease, name, *describe(cell)) for name, cell in zip(names, line, strict=True)])
    trace = {
        "type": "heatmap",
        "z": [[order.index(shown_status(cell)) for cell in line] for line in grid],
        "zmin": 0,
        "zmax": len(order) - 1,
        "colorscale": [[at / (len(order) - 1), STATUS_COLOURS[status]] for at, status in enumerate(order)],
        "showscale": False,
        "text": [[mark_of(cell.status, cell.alarm) for cell in line] for line in grid],
        "texttemplate": "%{text}",
        "textfont": {"size": 12 if len(areas) < 25 else 9},
        "hoverinfo": "text",
        "hovertext": hover,
        "customdata": links,
        "xgap": 2,
        "ygap": 2,
    }
    title = _("%(week)s by disease and area") % {"week": week_label(summary.monday)}
    layout = {"xaxis": named_axis(names) | {"tickangle": -40 if len(areas) < 25 else -90}, "yaxis": row_axis(diseases)}
    note = marks_legend({cell.status for line in grid for cell in line})
    linked = [Cell(disease, entry.monitor.get_absolute_url()) for disease, entry in zip(diseases, entries, strict=True)]
    counts = [_count_cells(entry, areas, week_code(summary.monday)) for entry in entries]
    return Chart(title, [trace], layout, _table(title, linked, names, grid, counts), size_for(len(entries) + 3), note)


class CellText:
    """The lines of a hover box. Hundreds of boxes share these words, which take long to translate."""

    def __init__(self) -> None:
        self.statuses = {status: str(name) for status, name in STATUS_NAMES.items()}
        self._cases, self._rate = labelled(_("Reported cases"), ""), labelled(_("Per sentinel"), "")

    def result(self, cell: AreaWeek) -> str:
        if cell.alarm and cell.status not in ("excess", "case"):
            return f"{self.statuses[cell.status]} / {self.statuses['excess']}"
        return self.statuses[cell.status]

    def __call__(self, cell: AreaWeek) -> list[str]:
        lines = [self.result(cell)]
        if cell.count is not None or cell.hidden:
            lines.append(self._cases + format_number(HIDDEN if cell.hidden else cell.count))
        if cell.per_sentinel is not None:
            lines.append(self._rate + format_number(cell.per_sentinel, 2))
        return lines


def shown_status(cell: AreaWeek | Week) -> str:
    """The status whose colour the cell takes: an excess must stand out from the warnings of a wave around it."""
    return "excess" if cell.alarm and cell.status != "case" else cell.status


def _is_worth_a_row(disease: DiseaseWeek) -> bool:
    return not disease.is_notifiable or disease.is_in_wave or any(cell.alarm for cell in disease.areas.values())


def _cell(disease: DiseaseWeek, area: str) -> AreaWeek:
    cell, is_whole = disease.areas.get(area), area == disease.monitor.area_id
    if is_whole and disease.is_in_wave and (cell is None or cell.status == "missing"):
        return AreaWeek(None, False, None, None, "wave", False)  # one late part does not hide the wave
    if cell:
        return cell
    status = "no_sentinel" if has_scarce_sentinels(disease.monitor.disease) and not is_whole else "missing"
    return AreaWeek(None, False, None, None, status, False)


def _count_cells(disease: DiseaseWeek, areas: list[str], week: str) -> list[Any]:
    cells = []
    for area in areas:
        cell, term = _cell(disease, area), weekly_term(disease.monitor.disease, [area], [week])
        cells.append(HIDDEN if cell.hidden else traced(cell.count, term, is_stored=True))
    return cells


def _table(
    title: str, diseases: list[Cell], names: list[str], grid: list[list[AreaWeek]], counts: list[list[Any]]
) -> Table:
    """For each disease a row of counts, one of rates and one of results, as in a weekly bulletin."""
    columns = [Column("disease", _("Disease")), Column("figure", _("Figure"))]
    columns += [Column(f"area{at}", name) for at, name in enumerate(names)]
    describe, rows = CellText(), []
    for disease, line, cases in zip(diseases, grid, counts, strict=True):
        figures: dict[str, list[Any]] = {_("Reported cases"): cases}
        if any(cell.sentinels for cell in line):
            figures[_("Sentinels")] = [cell.sentinels for cell in line]
            figures[_("Per sentinel")] = list(map(_rate, line))
        figures[_("Result")] = list(map(describe.result, line))
        for figure, values in figures.items():
            rows.append({"disease": disease, "figure": figure} | {f"area{at}": one for at, one in enumerate(values)})
    return Table("grid", title, columns, rows)


def _rate(cell: AreaWeek) -> Any:
    if cell.hidden:
        return HIDDEN
    return None if cell.per_sentinel is None else as_printed(cell.per_sentinel, 2)
