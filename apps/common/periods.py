"""Periods as records write them: 2020, 2020-Q2, 2020-04, 2024-W05, 2021-01-01, FY2020 and pooled 2018-2022."""

import calendar
import functools
import re
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.db.models import TextChoices
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.common.errors import InputError

FIRST_YEAR, LAST_YEAR = 1868, 2200


class Unit(TextChoices):
    DAY = "day", pgettext_lazy("unit", "Day")
    WEEK = "week", pgettext_lazy("unit", "Week")
    MONTH = "month", pgettext_lazy("unit", "Month")
    QUARTER = "quarter", pgettext_lazy("unit", "Quarter")
    YEAR = "year", pgettext_lazy("unit", "Year")
    FISCAL_YEAR = "fiscal_year", gettext_lazy("Fiscal year")
    YEARS = "years", gettext_lazy("Pooled years")


@dataclass(frozen=True, order=True)
class Period:
    """Its first and last day are both inside it. Periods sort by time."""

    start: date
    end: date
    unit: str
    text: str

    def __str__(self) -> str:
        return self.text

    @property
    def label(self) -> str:
        """The period in the reader's language."""
        parts = {"year": self.start.year, "month": self.start.month, "day": self.start.day}
        match self.unit:
            case Unit.YEAR:
                return _("%(year)d") % parts
            case Unit.FISCAL_YEAR:
                return _("FY%(year)d") % parts
            case Unit.YEARS:
                return _("%(first)d–%(last)d") % {"first": self.start.year, "last": self.end.year}
            case Unit.QUARTER:
                return _("%(year)d Q%(quarter)d") % {**parts, "quarter": self.end.month // 3}
            case Unit.MONTH:
                return _("%(year)d-%(month)02d") % parts
            case Unit.WEEK:
                year, week, _day = self.start.isocalendar()
                return _("%(year)d week %(week)d") % {"year": year, "week": week}
        return _("%(year)d-%(month)02d-%(day)02d") % parts

    @property
    def middle(self) -> date:
        return self.start + (self.end - self.start) / 2

    def shift(self, steps: int) -> "Period":
        if self.unit in (Unit.DAY, Unit.WEEK):
            return containing(self.start + steps * (self.end - self.start + timedelta(1)), self.unit)
        months = (self.end.year - self.start.year) * 12 + self.end.month - self.start.month + 1
        year, month = divmod(self.start.year * 12 + self.start.month - 1 + steps * months, 12)
        if self.unit == Unit.YEARS:
            return parse_period(f"{year}-{year + months // 12 - 1}")
        return containing(date(year, month + 1, 1), self.unit)

    def split(self, unit: str) -> list["Period"]:
        """The shorter periods that make this one up exactly; none if they do not, as weeks do not make a year."""
        parts = period_range(containing(self.start, unit), containing(self.end, unit))
        return parts if (parts[0].start, parts[-1].end) == (self.start, self.end) else []


def _months(year: int, first: int, count: int) -> tuple[date, date]:
    last_year, last = divmod(year * 12 + first - 2 + count, 12)
    return date(year, first, 1), date(last_year, last + 1, calendar.monthrange(last_year, last + 1)[1])


def _bounds(text: str) -> tuple[date, date, str]:
    if re.fullmatch(r"[0-9]{4}", text):
        return *_months(int(text), 1, 12), Unit.YEAR.value
    if re.fullmatch(r"FY[0-9]{4}", text):
        return *_months(int(text[2:]), 4, 12), Unit.FISCAL_YEAR.value
    if re.fullmatch(r"[0-9]{4}-Q[1-4]", text):
        return *_months(int(text[:4]), int(text[6]) * 3 - 2, 3), Unit.QUARTER.value
    if re.fullmatch(r"[0-9]{4}-[0-9]{2}", text):
        return *_months(int(text[:4]), int(text[5:]), 1), Unit.MONTH.value
    if re.fullmatch(r"[0-9]{4}-W[0-9]{2}", text):
        monday = date.fromisocalendar(int(text[:4]), int(text[6:]), 1)
        return monday, monday + timedelta(6), Unit.WEEK.value
    if re.fullmatch(r"[0-9]{4}-[0-9]{4}", text) and text[:4] < text[5:]:
        return date(int(text[:4]), 1, 1), date(int(text[5:]), 12, 31), Unit.YEARS.value
    if re.fullmatch(r"[0-9]{4}-[0-9]{2}-[0-9]{2}", text):
        return date.fromisoformat(text), date.fromisoformat(text), Unit.DAY.value
    raise ValueError(text)


@functools.lru_cache(maxsize=50_000)
def parse_period(text: str) -> Period:
    try:
        start, end, unit = _bounds(text)
        if start.year < FIRST_YEAR or end.year > LAST_YEAR:
            raise ValueError(text)
    except (ValueError, OverflowError):
        message = _("“%(text)s” is not a period. Write 2020, 2020-04, 2024-W05 or 2021-01-01.")
        raise InputError(message % {"text": text[:40]}, field="period") from None
    return Period(start, end, unit, text)


@functools.lru_cache(maxsize=50_000)
def containing(day: date, unit: str) -> Period:
    year, week, _weekday = day.isocalendar()
    texts: dict[str, str] = {
        Unit.DAY: day.isoformat(),
        Unit.WEEK: f"{year}-W{week:02d}",
        Unit.MONTH: f"{day.year}-{day.month:02d}",
        Unit.QUARTER: f"{day.year}-Q{(day.month + 2) // 3}",
        Unit.YEAR: str(day.year),
        Unit.FISCAL_YEAR: f"FY{day.year - (day.month < 4)}",
    }
    return parse_period(texts[unit])


def current(unit: str) -> Period:
    """The period of today, in Japan time."""
    return containing(timezone.localdate(), unit)


def format_moment(moment: datetime) -> str:
    """To the minute, in Japan time."""
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M}"


def period_range(first: Period, last: Period) -> list[Period]:
    periods = []
    while first.start < last.start:
        periods.append(first)
        first = first.shift(1)
    return [*periods, first] if first.start == last.start else periods
