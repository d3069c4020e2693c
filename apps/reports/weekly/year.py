"""The yearly report's part on infectious diseases, from the weekly reports."""

from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import AreaKind
from apps.common.periods import Unit, containing
from apps.common.tables import HIDDEN, Column, Table
from apps.monitoring.weekly.figures import year_so_far
from apps.monitoring.weekly.tracing import year_term
from apps.registry.queries import traced
from apps.reports.parts import Blocks, NoDataError, Subject
from apps.reports.weekly.notifiable import notes_on_partial, notes_on_rough, notified_table
from apps.reports.weekly.sentinel import SentinelDisease, sentinel_diseases
from apps.reports.weekly.week import BulletinWeek, mondays_of


def diseases_of_year(subject: Subject) -> Blocks:
    hierarchy, area = load_hierarchy(), subject.area
    if hierarchy[area].kind not in (AreaKind.PREFECTURE, AreaKind.CENTRE):
        raise NoDataError(_("Weekly reports are counted by health centre, so see that centre's report."))
    mondays = mondays_of(subject.period.start.year)
    prefecture = hierarchy.prefecture_of(area) or area
    key = ("sentinel diseases", prefecture, subject.period)
    if key not in subject.shared:
        subject.shared[key] = sentinel_diseases(prefecture, mondays[0], mondays[-1])
    diseases = subject.shared[key]
    tables = [_sentinel_table(area, diseases, mondays), _notifiable_table(area, mondays)]
    if not any(table.rows for table in tables):
        raise NoDataError(_("There are no weekly reports for this year."))
    subject.keep_notes(
        [_("Infectious diseases are added up from the weekly reports of the year's surveillance weeks.")]
    )
    return [table for table in tables if table.rows]


def _sentinel_table(area: str, diseases: list[SentinelDisease], mondays: list[date]) -> Table:
    columns = [
        Column("disease", _("Disease")),
        Column("weeks", _("Weeks reported"), 0),
        Column("count", _("Cases in the year"), 0),
        Column("peak", _("Highest rate per sentinel"), 2),
        Column("peak_week", _("In week"), 0),
        Column("warning", _("Weeks at warning level"), 0),
    ]
    rows = [row for disease in diseases if (row := _sentinel_row(area, disease, mondays))]
    totals = year_so_far([row["code"] for row in rows], area, mondays[-1])
    for row in rows:
        if total := totals.get(row["code"]):
            row["count"] = traced(total.year_cell, year_term(row["code"], area, mondays[-1]))
    notes = notes_on_rough(totals.values())
    if any(row["weeks"] < len(mondays) for row in rows):
        notes.append(
            _("The year has %(weeks)d weeks. With fewer reported, a total is incomplete.") % {"weeks": len(mondays)}
        )
    notes += notes_on_partial([row["disease"] for row in rows if row["is_partial"]])
    if any("warning" not in row for row in rows):
        notes.append(_("A disease without thresholds has no weeks at warning level."))
    return Table("sentinel-year", _("Sentinel diseases in the year"), columns, rows, notes)


def _sentinel_row(area: str, disease: SentinelDisease, mondays: list[date]) -> dict[str, Any]:
    weeks = {monday: week for monday in mondays if (week := disease.week(area, monday)).is_reported}
    if not weeks:
        return {}
    row: dict[str, Any] = {"disease": disease.name, "code": disease.code, "weeks": len(weeks)}
    row["is_partial"] = any(week.is_partial for week in weeks.values())
    peak = max(weeks, key=lambda monday: weeks[monday].rate or 0)
    if weeks[peak].rate:
        row |= {"peak": weeks[peak].rate, "peak_week": peak.isocalendar().week}
    elif any(week.hidden for week in weeks.values()):
        row |= {"peak": HIDDEN, "peak_week": HIDDEN}
    if disease.warning_start(peak):
        row["warning"] = sum(week.status == "warning" for week in weeks.values())
    return row


def _notifiable_table(area: str, mondays: list[date]) -> Table:
    last_week = BulletinWeek(area, containing(mondays[-1], Unit.WEEK))
    columns = [Column("year", _("Cases in the year"), 0)]
    return notified_table(_("Notifiable diseases in the year"), columns, last_week)
