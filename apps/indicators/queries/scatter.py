"""Two indicators across areas, and their correlation."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.common.errors import error_text
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.rows import Row
from apps.indicators.queries.answers import Answer, IndicatorQuery
from apps.indicators.queries.areas import compare_areas
from apps.methods.errors import MethodError
from apps.methods.rates import Correlation, correlation


@dataclass(frozen=True, kw_only=True)
class Scatter(Answer):
    x: Subject
    y: Subject
    within: str
    pairs: Sequence[tuple[Row, Row]]
    correlation: Correlation | None
    reason: str  # why there is no correlation

    @property
    def has_values(self) -> bool:
        return any(not (x.reason or y.reason) for x, y in self.pairs)


def relate(query: IndicatorQuery, x: Subject, y: Subject, within: str, level: str) -> Scatter:
    """Areas without a value that can be shown are left out of the correlation."""
    across = compare_areas(query, x, within, level)
    up = compare_areas(query, y, within, level)
    pairs = list(zip(across.rows, up.rows, strict=True))
    points = [(a.shown, b.shown) for a, b in pairs if a.shown is not None and b.shown is not None]
    result, reason = None, _("A correlation needs at least four pairs.")
    try:
        if points:
            xs, ys = zip(*points, strict=True)
            result, reason = correlation(x=xs, y=ys, confidence=x.confidence), ""
    except MethodError as error:
        reason = error_text(error)
    notes = [*across.notes, *up.notes]
    if len(points) < len(pairs):
        notes.append(
            _("Areas left out for want of a value that can be shown: %(n)d.") % {"n": len(pairs) - len(points)}
        )
    return Scatter(
        span=query.span,
        reference=query.reference,
        rows=[row for pair in pairs for row in pair],
        sources=list(dict.fromkeys([*across.sources, *up.sources])),
        lacks_population=across.lacks_population or up.lacks_population,
        notes=list(dict.fromkeys(notes)),
        reference_name=across.reference_name,
        about=list(dict.fromkeys([*across.about, *up.about])),
        within=within,
        x=x,
        y=y,
        pairs=pairs,
        correlation=result,
        reason=reason,
    )
