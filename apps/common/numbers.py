"""Numbers in words: every page, chart, e-mail and message writes them with these."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Decimal
from typing import Any

from django.utils.translation import gettext as _

from apps.common.text import range_text

NO_VALUE = "…"
LEAST_P = 0.001


def plain_number(value: Any) -> Any:
    """Python's number for numpy's, and None for NaN."""
    value = value.item() if getattr(value, "shape", None) == () else value
    return None if isinstance(value, float) and math.isnan(value) else value


def format_number(value: Any, digits: int | None = 0) -> str:
    """With thousands separators, and halves rounded up as official tables do. What is no number stays as it is."""
    if type(value) is int and digits == 0 and abs(value) < 1e15:  # most cells of a table
        return f"{value:,}"
    value = plain_number(value)
    if value is None:
        return NO_VALUE
    if digits is None or not isinstance(value, int | float):
        return str(value)
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if abs(value) >= 1e15:
        return f"{value:.3g}"
    rounded = Decimal(repr(value)).quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP)
    return f"{rounded or abs(rounded):,f}"


def as_printed(value: float, digits: int) -> float:
    """The number that `format_number` shows."""
    return float(format_number(value, digits).replace(",", ""))


def format_significant(value: float | None, figures: int = 6) -> str:
    """For a number of any size, or one that was typed: `0.00123`, `2.5`, `12,345`. Whole digits are never cut."""
    if not value or not math.isfinite(value):
        return format_number(value)
    if abs(value) < 1e-9:
        return f"{value:.3g}"
    text = format_number(value, max(0, figures - 1 - math.floor(math.log10(abs(value)))))
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


def format_expected(count: float) -> str:
    """An expected count. One decimal would make `0.0` of a rare event's."""
    if count >= 1:
        return format_number(count, 1)
    return f"{count:.2g}" if count >= 0.001 else "<0.001"


def format_signed(value: float | None, digits: int) -> str:
    """A change: `+2.5`, `-2.5`, `0.0`."""
    text = format_number(value, digits)
    return f"+{text}" if value and value > 0 and text.strip("0.") else text


def as_percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def format_share(share: float | None, digits: int = 1) -> str:
    """0.125 is `12.5%`. For events out of a known total, `disclosure.format_percent` chooses the digits."""
    text = format_number(as_percent(share), digits)
    return text if text == NO_VALUE else f"{text}%"


def format_p(p: Any) -> str:
    """For a column of p-values."""
    p = plain_number(p)
    return f"<{LEAST_P}" if isinstance(p, int | float) and p < LEAST_P else format_number(p, 3)


def p_text(p: float | None) -> str:
    """For a sentence: `p = 0.012`, `p < 0.001`."""
    return f"p < {LEAST_P}" if p is not None and p < LEAST_P else f"p = {format_p(p)}"


def format_interval(interval: Sequence[Any] | None, digits: int) -> str:
    return NO_VALUE if interval is None else range_text(format_number(limit, digits) for limit in interval)


def interval_name(confidence: float = 0.95) -> str:
    return _("%(level)s%% interval") % {"level": format_significant(100 * confidence)}


def with_interval(value: float | None, interval: Sequence[float] | None, digits: int, confidence: float = 0.95) -> str:
    """`108.1 (95% interval 105.8 – 110.3)`."""
    parts = {"name": interval_name(confidence), "limits": format_interval(interval, digits)}
    return _("%(value)s (%(name)s %(limits)s)") % (parts | {"value": format_number(value, digits)})
