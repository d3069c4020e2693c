"""The autopsy table as it is given and stored, and what makes it impossible."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from apps.common.errors import InputError, error_text
from apps.common.japanese import fold
from apps.methods.studies import impossible_cells
from apps.studies.faults import Fault, heading_faults, name_problem, refuse

MAX_CATEGORIES = 100
MAX_YEARS = 100
FIRST_YEAR, LAST_YEAR = 1850, 2199
SUMMARY = ("autopsies", "found", "confirmed")


@dataclass(frozen=True)
class AutopsyRow:
    """One certified cause in one year. The table's first row names the cause of interest.

    A summary gives `autopsies`, `found` and `confirmed`. A full table gives `findings`, the autopsies by pathological
    diagnosis, and those three follow from it. With a `cause_code`, the deaths come from the registry.
    """

    year: int
    category: str
    deaths: int | None = None
    autopsies: int | None = None
    found: int | None = None
    confirmed: int | None = None
    findings: list[int] | None = None
    cause_code: str = ""
    population: int | None = None

    @property
    def counts(self) -> tuple[int, int, int, int]:
        """Deaths, autopsies, found and confirmed of a row that has been checked."""
        return self.deaths or 0, self.autopsies or 0, self.found or 0, self.confirmed or 0


def category_names(rows: Sequence[AutopsyRow]) -> list[str]:
    return list(dict.fromkeys(row.category for row in rows))


def positions_by_year(rows: Sequence[AutopsyRow]) -> dict[int, list[int]]:
    """The years in order, each with its rows in the order of the categories."""
    order = {name: place for place, name in enumerate(category_names(rows))}
    years = defaultdict(list)
    for position in sorted(range(len(rows)), key=lambda at: (rows[at].year, order[rows[at].category])):
        years[rows[position].year].append(position)
    return dict(years)


def check_layout(rows: Sequence[AutopsyRow], diagnoses: list[str]) -> None:
    if not rows:
        raise InputError(_("The table has headings but no rows."), field="rows")
    if len(category_names(rows)) > MAX_CATEGORIES or len(positions_by_year(rows)) > MAX_YEARS:
        message = _("A study holds at most %(categories)s categories and %(years)s years.")
        raise InputError(message % {"categories": MAX_CATEGORIES, "years": MAX_YEARS}, field="rows")
    refuse([*heading_faults(diagnoses, "diagnoses"), *_cell_faults(rows, diagnoses)])
    refuse(_year_faults(rows))


def _cell_faults(rows: Sequence[AutopsyRow], diagnoses: list[str]) -> Iterator[Fault]:
    columns = {fold(name) for name in diagnoses}
    for position, row in enumerate(rows):
        if not FIRST_YEAR <= row.year <= LAST_YEAR:
            yield Fault(_("Enter a year, such as 2020."), position, "year")
        if problem := name_problem(row.category):
            yield Fault(problem, position, "category")
        elif diagnoses and fold(row.category) not in columns:
            message = _("No pathological diagnosis has this name. Add its column, even if it stays empty.")
            yield Fault(message, position, "category")
        if len(row.findings or ()) != len(diagnoses):
            yield Fault(_("Give one number for each pathological diagnosis."), position, "findings")
        if row.deaths is None and not row.cause_code:
            yield Fault(_("Enter the deaths, or a cause code to read them from the registry."), position, "deaths")
        for field in () if diagnoses else SUMMARY:
            if getattr(row, field) is None:
                yield Fault(_("Enter a whole number, 0 or more."), position, field)


def _year_faults(rows: Sequence[AutopsyRow]) -> Iterator[Fault]:
    """A category that a year lacks would silently lower its estimate."""
    names = category_names(rows)
    for year, positions in positions_by_year(rows).items():
        listed = [rows[position].category for position in positions]
        for position, name, before in zip(positions[1:], listed[1:], listed, strict=False):
            if name == before:
                yield Fault(_("This category is listed twice in %(year)s.") % {"year": year}, position, "category")
        if missing := [name for name in names if name not in listed]:
            message = _("%(year)s has no row for “%(name)s”. Every year needs the same categories.")
            yield Fault(message % {"year": year, "name": missing[0]}, positions[0], "year")
        populations = [position for position in positions if rows[position].population is not None]
        for position in populations:
            if not 0 < (rows[position].population or 0) == rows[populations[0]].population:
                yield Fault(_("A year has one population, above 0."), position, "population")


def summarised(rows: Sequence[AutopsyRow], diagnoses: Sequence[str]) -> list[AutopsyRow]:
    """The rows with the summary that their full table gives."""
    columns = {fold(name): column for column, name in enumerate(diagnoses)}
    return [
        replace(
            row,
            autopsies=sum(row.findings),
            found=row.findings[columns[fold(rows[0].category)]],
            confirmed=row.findings[columns[fold(row.category)]],
        )
        if row.findings
        else row
        for row in rows
    ]


def check_numbers(rows: Sequence[AutopsyRow]) -> None:
    faults = []
    for positions in positions_by_year(rows).values():
        for error in impossible_cells(*zip(*(rows[position].counts for position in positions), strict=True)):
            position = positions[error.index or 0]
            # A full table has no cell for the autopsies.
            faults.append(Fault(error_text(error), position, "deaths" if rows[position].findings else str(error.field)))
    refuse(faults)
