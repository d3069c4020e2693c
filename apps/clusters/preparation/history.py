"""The counts behind a scan, as arrays of regions by periods. NaN is not reported, never zero."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from apps.areas.atlas import Atlas
from apps.clusters.design import DENOMINATORS, SERIES_KINDS, Model, ScanDesign
from apps.clusters.preparation.ages import age_standard
from apps.clusters.preparation.spans import counted_period, population_year
from apps.clusters.preparation.strata import Strata, read_strata
from apps.common.errors import InputError
from apps.common.periods import Period
from apps.common.records import Kind, Source
from apps.methods.arrays import Floats
from apps.methods.scan.limits import check_size
from apps.registry.notifiable import is_notifiable
from apps.registry.queries import Counts, read_counts


@dataclass(frozen=True, kw_only=True)
class History:
    """A region's expected cases in a period are proportional to `at_risk[region, period] @ rates[period]`."""

    atlas: Atlas
    codes: list[str]
    points: dict[str, tuple[float, float]]
    periods: list[Period]
    cases: Floats
    unplaced: Floats  # by period: cases that belong to none of the regions
    at_risk: Floats  # [region, period, stratum]
    rates: Floats  # [period, stratum]
    expected_from: str
    reference: str
    strata: Strata | None
    sources: list[str]


def read_history(design: ScanDesign, periods: list[Period], atlas: Atlas) -> History:
    assert design.area_id
    hierarchy = atlas.hierarchy
    codes = [node.code for node in hierarchy.areas_in(design.area_id, design.level)]
    if len(codes) < 2:
        raise InputError(_("The study area holds fewer than two such regions."), field="level")
    check_size(regions=len(codes), periods=len(periods))
    counted = [counted_period(design, period) for period in periods]
    category = design.category
    counts = read_counts(
        design.kind, codes, counted, [category], [design.sex], source=design.source or None, hierarchy=hierarchy
    )
    cases, source = _totals(counts, codes, counted, category, design.sex), counts.source
    if source == Source.CASE_RECORDS:
        unplaced = _without_a_region(design, counted, cases)
    else:
        unplaced = _of_former_towns(counts, design, counted, category)
    rates, reference = np.ones((len(periods), 1)), ""
    adjusts_for_age = design.kind == Kind.DEATHS and design.model not in (Model.BINOMIAL, Model.PERMUTATION)
    if adjusts_for_age and (standard := age_standard(design, codes, periods, source, hierarchy)):
        at_risk, rates, reference, sources = standard.population, standard.rates, standard.reference, standard.sources
        expected_from = "age_sex" if standard.by_sex or design.sex else "age"
    else:
        exposure, expected_from, sources = _exposure(design, codes, counted, cases, atlas)
        at_risk = exposure[:, :, np.newaxis]
    has_strata = design.by_age_sex and design.kind in SERIES_KINDS and design.model != Model.PERMUTATION
    return History(
        atlas=atlas,
        codes=codes,
        points=atlas.points(codes),
        periods=periods,
        cases=cases,
        unplaced=unplaced,
        at_risk=at_risk,
        rates=rates,
        expected_from=expected_from,
        reference=reference,
        strata=read_strata(design, codes, counted, source) if has_strata else None,
        sources=[name for name in dict.fromkeys([source, *sources]) if name],
    )


def _totals(counts: Counts, codes: list[str], periods: list[Period], category: str = "", sex: str = "") -> Floats:
    return np.array([[counts.total(code, period, category, sex) for period in periods] for code in codes], dtype=float)


def _of_former_towns(counts: Counts, design: ScanDesign, periods: list[Period], category: str) -> Floats:
    """The cases of municipalities that have ended without a known successor."""
    former = sorted(counts.unplaced())
    return np.nansum(_totals(counts, former, periods, category, design.sex).reshape(-1, len(periods)), axis=0)


def _without_a_region(design: ScanDesign, periods: list[Period], cases: Floats) -> Floats:
    """The case records that name only a larger area, such as the health centre."""
    area = [str(design.area_id)]
    whole = read_counts(design.kind, area, periods, [design.category], source=Source.CASE_RECORDS)
    return np.fmax(_totals(whole, area, periods, design.category)[0] - np.nansum(cases, axis=0), 0)


def _exposure(
    design: ScanDesign, codes: list[str], periods: list[Period], cases: Floats, atlas: Atlas
) -> tuple[Floats, str, list[str | None]]:
    """People, births or sentinels, with the name of that basis and its source."""
    if design.kind == Kind.REPORTS:
        sentinels = _sentinels(design, codes, periods, atlas)
        if (~np.isnan(sentinels + cases)).sum() * 2 > (~np.isnan(cases)).sum():
            return sentinels, "sentinels", []
    if design.kind in SERIES_KINDS or design.model == Model.PERMUTATION:
        return np.ones_like(cases), "own_level", []
    is_deaths = design.kind == Kind.DEATHS
    if is_deaths:
        periods = [population_year(period) for period in periods]
    counts = read_counts(DENOMINATORS[design.kind], codes, set(periods), sexes=[design.sex], hierarchy=atlas.hierarchy)
    return _totals(counts, codes, periods, sex=design.sex), "crude" if is_deaths else "births", [counts.source]


def _sentinels(design: ScanDesign, codes: list[str], periods: list[Period], atlas: Atlas) -> Floats:
    """The disease's own number, else that for all sentinel diseases, else the last one known."""
    counts = read_counts(Kind.SENTINELS, codes, periods, {design.category, ""}, hierarchy=atlas.hierarchy)
    sentinels = _totals(counts, codes, periods, design.category)
    if not is_notifiable(design.category):
        sentinels = np.where(np.isnan(sentinels), _totals(counts, codes, periods), sentinels)
    for period in range(1, len(periods)):
        unknown = np.isnan(sentinels[:, period])
        sentinels[unknown, period] = sentinels[unknown, period - 1]
    return sentinels
