"""One indicator across the areas of a level: what a map shows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from apps.areas.atlas import Atlas
from apps.areas.models import AreaKind
from apps.indicators.measuring.catalogue import SMOOTHED_SMR, SPATIAL_SMR
from apps.indicators.measuring.indicator import Subject
from apps.indicators.measuring.rows import Row, measure_row
from apps.indicators.queries.answers import Answer, IndicatorQuery, answer_fields
from apps.indicators.queries.smoothing import smooth_spatially, smooth_towards_mean
from apps.methods import rates
from apps.methods.errors import MethodError


@dataclass(frozen=True)
class AreaFunnel:
    """The areas whose plain SMR lies outside the funnel, which with `overdispersed` allows for how areas vary."""

    overdispersed: bool
    dispersion: float
    between_sd: float
    high: Sequence[str]
    low: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Comparison(Answer):
    subject: Subject
    within: str
    whole: Row | None  # the area that the rows make up
    day: date  # of the boundaries
    funnel: AreaFunnel | None


def areas_of(query: IndicatorQuery, within: str, level: str) -> list[str]:
    """The codes of a level's areas. The level `ward` is the municipalities, with big cities split into their wards."""
    hierarchy, day = query.hierarchy, query.options.boundary_day(query.span)
    if level == AreaKind.GROUP:
        return sorted(code for code, node in hierarchy.nodes.items() if node.kind == AreaKind.GROUP)
    nodes = hierarchy.areas_in(within, level, day)
    if level == AreaKind.WARD:
        cities = {ward.parent for ward in nodes}
        nodes += [town for town in hierarchy.areas_in(within, AreaKind.MUNICIPALITY, day) if town.code not in cities]
    return sorted(node.code for node in nodes)


def has_whole(within: str, level: str, codes: Sequence[str]) -> bool:
    """Whether the areas listed are the parts of `within`, which then gets a row of its own."""
    return level != AreaKind.GROUP and within not in codes


def compare_areas(
    query: IndicatorQuery,
    subject: Subject,
    within: str,
    level: str,
    estimator: str = "mhlw",
    overdispersed: bool = False,
) -> Comparison:
    codes = areas_of(query, within, level)
    day = query.options.boundary_day(query.span)
    reader = query.reader([*codes, within] if has_whole(within, level, codes) else codes)
    reference = query.reference_for(reader)
    plain = [measure_row(subject, reader, code, query.span, reference) for code in codes]
    whole = None
    if has_whole(within, level, codes):
        whole = measure_row(subject, reader, within, query.span, reference)

    rows, note = plain, ""
    if subject.indicator is SMOOTHED_SMR:
        rows, note = smooth_towards_mean(plain, estimator)
    elif subject.indicator is SPATIAL_SMR:
        rows, note = smooth_spatially(plain, Atlas(query.hierarchy, day))
    if whole and subject.indicator.is_smoothed:
        whole = replace(whole, computed=replace(whole.computed, detectable=None))
    fields = answer_fields(query, [*rows, *filter(None, [whole])], [reader], [reference], [note])
    fields["rows"] = rows
    funnel = _funnel(subject, plain, overdispersed) if subject.indicator.is_ratio else None
    return Comparison(**fields, subject=subject, within=within, whole=whole, day=day, funnel=funnel)


def _funnel(subject: Subject, plain: Sequence[Row], overdispersed: bool) -> AreaFunnel | None:
    rows = [row for row in plain if row.measure.expected]
    if len(rows) < 2:
        return None
    try:
        result = rates.funnel(
            observed=[row.measure.count or 0 for row in rows],
            expected=[row.measure.expected or 0 for row in rows],
            overdispersed=overdispersed,
            confidence=subject.confidence,
        )
    except MethodError:
        return _funnel(subject, plain, False) if overdispersed else None  # too few areas to tell how they vary
    # A count that is outside only by its rounding has no verdict, and is not marked here either.
    high = [rows[at].area for at in result.high if rows[at].measure.verdict == "high"]
    low = [rows[at].area for at in result.low if rows[at].measure.verdict == "low"]
    return AreaFunnel(overdispersed, result.dispersion, result.between_sd, high, low)
