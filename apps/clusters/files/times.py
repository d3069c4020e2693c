"""The time column of SaTScan's files: years, months, dates, or plain numbers of periods."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from django.utils.translation import gettext as _

from apps.clusters.files.lines import Line
from apps.common.errors import InputError
from apps.common.periods import FIRST_YEAR, LAST_YEAR, Period, Unit, containing, parse_period, period_range
from apps.methods.arrays import Floats

TIME_UNITS = (Unit.DAY, Unit.WEEK, Unit.MONTH, Unit.YEAR)
MAX_PERIODS = 10_000

Time = Period | int


@dataclass(frozen=True)
class TimeAxis:
    """The periods of a study. `edges` are where they start and end: in days, or in the file's own numbers."""

    labels: list[str]
    edges: Floats
    unit: str | None

    def position(self, time: Time) -> int | None:
        position = int(np.searchsorted(self.edges, moment(time), side="right")) - 1
        return position if 0 <= position < len(self.labels) else None


def moment(time: Time) -> float:
    """A year stands for 1 July and a month for its 15th, as in SaTScan."""
    if isinstance(time, int):
        return time
    middle = {Unit.YEAR.value: {"month": 7}, Unit.MONTH.value: {"day": 15}}.get(time.unit, {})
    return time.start.replace(**middle).toordinal()


def parse_time(word: str, *, calendar: bool = False) -> Time:
    """2001, 2001/11, 2001/11/22, 11/2001 and 11/22/2001; with `calendar`, also 73 for 1973. ValueError otherwise."""
    if "W" in word:
        return parse_period(word)
    if re.fullmatch(r"-?[0-9]{1,7}", word) and not calendar and not FIRST_YEAR <= int(word) <= LAST_YEAR:
        return int(word)
    parts = re.split(r"[-/.*]", word)
    if len(parts[-1]) == 4:
        parts.insert(0, parts.pop())
    if not re.fullmatch(r"([0-9]{2}){1,2}(-[0-9]{1,2}){0,2}", "-".join(parts)):
        raise ValueError(word)
    if len(parts[0]) == 2:
        if len(parts) > 1:
            raise ValueError(word)  # 01/02/03 can be read in three ways
        parts[0] = str(date.today().year - (date.today().year - int(parts[0])) % 100)
    return parse_period("-".join(part.zfill(2) for part in parts))


def read_time(line: Line, column: int, *, calendar: bool = False) -> Time:
    try:
        return parse_time(line.words[column], calendar=calendar)
    except ValueError:
        message = _("“%(word)s” is not a time. Write 2001, 2001/11 or 2001/11/22.")
        raise line.error(message % {"word": line.words[column][:40]}) from None


def time_axis(times: Sequence[Time], unit: str | None, first: str, last: str) -> TimeAxis:
    """From `first` to `last`, by default those of the cases; in `unit`, by default as fine as the cases allow."""
    numbers = [time for time in times if isinstance(time, int)]
    periods = [time for time in times if isinstance(time, Period)]
    if numbers and periods:
        raise InputError(_("The case file mixes dates with plain numbers of periods."), field="cases")
    start, end = (
        _limit(text, field, bool(periods)) for text, field in ((first, "first_period"), (last, "last_period"))
    )
    if numbers:
        low = start if isinstance(start, int) else min(numbers)
        high = end if isinstance(end, int) else max(numbers)
        _check_length(high - low + 1)
        return TimeAxis([str(number) for number in range(low, high + 1)], np.arange(low, high + 2.0), None)
    precision = max((period.unit for period in periods), key=TIME_UNITS.index)
    unit = unit or precision
    if TIME_UNITS.index(unit) < TIME_UNITS.index(precision):
        raise InputError(_("The times in the case file are too coarse for this unit."), field="time_unit")
    opening = containing((start if isinstance(start, Period) else min(periods)).start, unit)
    closing = containing((end if isinstance(end, Period) else max(periods)).end, unit)
    span = period_range(opening, closing)
    _check_length(len(span))
    edges = [period.start.toordinal() for period in span] + [closing.end.toordinal() + 1]
    return TimeAxis([period.text for period in span], np.array(edges, dtype=float), unit)


def _limit(text: str, field: str, calendar: bool) -> Time | None:
    try:
        limit = parse_time(text, calendar=calendar) if text else None
    except ValueError:
        limit = None
    if text and not isinstance(limit, Period if calendar else int):
        raise InputError(_("Write the period as the case file writes its times."), field=field)
    return limit


def _check_length(periods: int) -> None:
    if not 1 <= periods <= MAX_PERIODS:
        message = _("The study must have from 1 to %(limit)d periods. Check its first and last period and its unit.")
        raise InputError(message % {"limit": MAX_PERIODS}, field="last_period")
