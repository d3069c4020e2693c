"""When the figures of births and deaths are due. They arrive months after their period."""

from datetime import date, timedelta

from apps.common.periods import containing

REPORTING_DELAY = timedelta(92)  # a period is missing only once it has been over for this long


def last_day_due(unit: str, today: date) -> date:
    """The last day of the latest period that should have been reported."""
    return containing(today - REPORTING_DELAY, unit).shift(-1).end
