"""An area against its reference, year by year, with the tests of its trend."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.common.errors import error_text
from apps.indicators.measuring.catalogue import SMR
from apps.indicators.measuring.hiding import hide
from apps.indicators.measuring.rows import measure_row
from apps.indicators.measuring.terms import REVISION_YEAR, Row, Subject
from apps.indicators.queries.answers import Answer, Asking, described, has_break
from apps.methods.errors import MethodError
from apps.methods.rates import PercentChange, TrendTest, percent_change, trend_test

# Events among this many times their expected number are Poisson counts, and the χ² become those of SMRs.
POISSON_LIMIT = 1e6


@dataclass(frozen=True)
class TrendTests:
    chi_squares: TrendTest | None = None
    change: PercentChange | None = None
    reason: str = ""  # why one of them is missing


@dataclass(frozen=True, kw_only=True)
class Trend(Answer):
    subject: Subject
    area: str
    tests: TrendTests

    @property
    def break_year(self) -> int | None:
        return REVISION_YEAR if self.span.crosses_revision and has_break(self.subject) else None


def follow_area(asking: Asking, subject: Subject, area: str, earlier: Subject | None = None) -> Trend:
    """`earlier` is the same subject with the cause that stood for it before 1995."""
    years = asking.span.each_year()
    ledger = asking.ledger([area], years)
    against = asking.against(ledger)
    subjects = [earlier if earlier and year.last < REVISION_YEAR else subject for year in years]
    measured = [measure_row(each, ledger, area, year, against) for each, year in zip(subjects, years, strict=True)]
    rows = hide(measured, asking.actor, asking.hierarchy)
    note = earlier and _("Before 1995 the cause is %(name)s.") % {"name": earlier.category_name}
    fields = described(asking, rows, [ledger, against], note or "")
    return Trend(**fields, subject=subject, area=area, tests=trend_tests(rows))


def trend_tests(rows: Sequence[Row]) -> TrendTests:
    if any(row.hidden for row in rows):
        return TrendTests(reason=_("The trend is not tested, because its statistics would reveal hidden counts."))
    indicator = rows[0].subject.indicator
    usable = [row for row in rows if row.measure.exposure]
    if len(usable) < 2:
        is_testable = any(row.measure.exposure for row in rows) or all(row.reason for row in rows)
        few = _("A trend needs at least two different periods.")
        return TrendTests(reason=few if is_testable else _("This indicator has no test of trend."))
    years = [row.span.first for row in usable]
    counts = [row.measure.count or 0 for row in usable]
    exposure = [row.measure.exposure or 0 for row in usable]
    chi_squares, reason = None, ""
    try:
        if indicator.is_proportion or indicator is SMR:
            scale = POISSON_LIMIT if indicator is SMR else 1
            chi_squares = trend_test(events=counts, totals=[scale * size for size in exposure], scores=years)
        else:
            reason = _("The three χ² apply to crude rates, proportions and SMRs.")
        events = counts if usable[0].measure.variance is None else _equivalent_counts(usable)
        return TrendTests(chi_squares, percent_change(events=events, exposure=exposure, years=years), reason)
    except MethodError as error:
        return TrendTests(chi_squares, reason=error_text(error))


def _equivalent_counts(rows: Sequence[Row]) -> list[float]:
    """Counts in proportion to weighted rates, scaled so that as Poisson counts they have those rates' variance."""
    sizes = [(row.measure.exposure or 0, row.measure.value or 0, row.measure.variance or 0) for row in rows]
    variance = sum(size**2 * spread for size, _rate, spread in sizes)
    scale = sum(size * rate for size, rate, _spread in sizes) / variance if variance else 0
    return [scale * size * rate for size, rate, _spread in sizes]
