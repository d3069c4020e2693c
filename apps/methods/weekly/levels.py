"""The warning (警報) and advisory (注意報) levels of Japan's sentinel surveillance."""

from dataclasses import dataclass

from apps.methods.thresholds import Thresholds
from apps.methods.weekly.series import Weeks, listed, read_weeks

WARNING = "warning"
ADVISORY = "advisory"


@dataclass(frozen=True)
class SentinelLevels:
    level: list[str | None]


def sentinel_level(per_sentinel: Weeks, start: float, end: float, advisory: float | None = None) -> SentinelLevels:
    """The level of each week: `warning`, `advisory` or None.

    A warning starts at or above `start` and lasts until a week under `end`. Outside a warning, a week at or above
    `advisory` is an advisory. An unreported week has no level, and neither starts nor ends a warning.
    """
    values = listed(read_weeks(per_sentinel, "per_sentinel", whole=False))
    return SentinelLevels(dated_levels(values, [Thresholds(start, end, advisory)] * len(values)))


def dated_levels(per_sentinel: Weeks, thresholds: list[Thresholds | None]) -> list[str | None]:
    """As `sentinel_level`, with the thresholds in force in each week; None where there are none."""
    levels: list[str | None] = []
    warning = False
    for value, limits in zip(per_sentinel, thresholds, strict=True):
        if limits is None or value is None:
            warning = warning and limits is not None
            levels.append(None)
            continue
        warning = value >= (limits.end if warning else limits.start)
        advisory = limits.advisory is not None and value >= limits.advisory
        levels.append(WARNING if warning else ADVISORY if advisory else None)
    return levels
