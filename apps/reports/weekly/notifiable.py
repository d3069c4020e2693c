"""The diseases of which every case is notified (全数把握), in a week and in a year."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.common.tables import Column, Table
from apps.common.text import comma_list
from apps.documents.blocks import Paragraph
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.figures import YearSoFar
from apps.monitoring.weekly.models import WatchSettings
from apps.monitoring.weekly.tracing import year_term
from apps.registry.notifiable import is_listed
from apps.registry.queries import traced
from apps.reports.parts import Blocks, NoDataError
from apps.reports.weekly.week import BulletinWeek


def week_and_year(week: BulletinWeek) -> Blocks:
    if all(cases.week.value is None for cases in week.notified.values()):
        raise NoDataError(_("There are no reports of notifiable diseases for this week."))
    source = _("Notifiable diseases count in the week of diagnosis.")
    week.keep_notes([source])
    columns = [Column("week", _("Cases this week"), 0), Column("year", _("The year so far"), 0)]
    table = notified_table(_("Notified cases in the week and the year so far"), columns, week)
    return [table if table.rows else Paragraph(_("No case has been notified this year."))]


def notified_table(title: str, columns: list[Column], week: BulletinWeek) -> Table:
    """The commonest first. `columns` choose from `week` and `year`."""
    rows: list[dict[str, Any]] = []
    notified, partial = week.notified, []
    for disease, cases in sorted(notified.items(), key=lambda item: -(item[1].year.or_none or 0)):
        if cases.year.hidden or cases.year.value:
            name = str(disease_name(disease))
            year = year_term(disease, week.area, week.monday)
            this_week = traced(cases.week.cell, year._replace(periods=[week.period.text]))
            rows.append({"disease": name, "week": this_week, "year": traced(cases.year_cell, year)})
            if cases.is_partial:
                partial.append(disease_name(disease))
    notes = [
        _("Diseases without a case this year are not listed."),
        _(
            "A total adds the weeks as they were imported. The national report's running total can be higher, since "
            "it also has cases that were notified late."
        ),
    ]
    notes += notes_on_partial(partial)
    weeks = week.monday.isocalendar().week
    held = max((cases.weeks_reported for cases in notified.values()), default=0)
    if held < weeks:
        note = _("Only %(held)d of the %(weeks)d weeks have been reported, so the totals are incomplete.")
        notes.append(note % {"held": held, "weeks": weeks})
    notes += notes_on_rough(notified.values())
    return Table("notifiable", title, [Column("disease", _("Disease")), *columns], rows, notes)


def notes_on_partial(diseases: Sequence[object]) -> list[str]:
    note = _("In some weeks not every health centre reported, so these totals are incomplete: %(diseases)s.")
    return [note % {"diseases": comma_list(diseases)}] if diseases else []


def notes_on_rough(totals: Iterable[YearSoFar]) -> list[str]:
    rough = [total.year for total in totals if total.is_rough]
    notes = []
    if any(not total.hidden for total in rough):
        notes.append(
            _(
                "A total with ± adds weeks that were each rounded. The true total is within that range about nine "
                "times in ten."
            )
        )
    if any(total.hidden for total in rough):
        notes.append(_("A total is also shown as X where its weeks are so small that it would be mostly rounding."))
    return notes


def cases_that_matter(week: BulletinWeek) -> list[str]:
    """The names of this week's diseases of which any case starts an investigation."""
    listed = WatchSettings.current().any_case_diseases
    with_cases = [disease for disease, cases in week.notified.items() if cases.week.hidden or cases.week.value]
    return [str(disease_name(disease)) for disease in with_cases if is_listed(disease, listed)]
