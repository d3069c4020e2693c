"""Finds what holds in each week without a test: the areas' levels, the waves, and the prefecture's own rules."""

from dataclasses import replace

import numpy as np

from apps.methods.arrays import Flags, Floats
from apps.methods.weekly.levels import WARNING, dated_levels
from apps.methods.weekly.series import listed
from apps.methods.weekly.waves import WaveSeries, find_waves, season_starts
from apps.monitoring.weekly.arrays import WeeklyArrays
from apps.monitoring.weekly.findings import States, rounded
from apps.monitoring.weekly.inputs import Inputs, Rule

LEAST_WARNING_CASES = 3  # a level reached with fewer is shown, but raises no alert
WATCH_METHODS = ("auto", "all")


def is_on_weekly_watch(inputs: Inputs) -> bool:
    """Whether the monitor looks for waves and local excesses. Where one case is an alert, neither adds anything."""
    return inputs.settings.method in WATCH_METHODS and not inputs.any_case


def find_levels(arrays: WeeklyArrays) -> dict[str, list[str | None]]:
    thresholds = arrays.inputs.thresholds_by_week
    if not any(thresholds):
        return {area: [None] * arrays.weeks for area in arrays.areas}
    return {area: dated_levels(listed(arrays.rates[row]), thresholds) for area, row in arrays.rows.items()}


def find_states(arrays: WeeklyArrays) -> States:
    levels = find_levels(arrays)
    at_warning = np.array(list(levels.values()), dtype=object) == WARNING
    rules = [rule or Rule() for rule in arrays.inputs.by_week(arrays.inputs.rules)]
    population_warnings = _population_warnings(arrays, at_warning, rules)
    series = _wave_series(arrays, rules, list(population_warnings))
    with_season = np.flatnonzero(np.isfinite(series.season_start)).tolist()
    states = States(
        levels=levels,
        season_starts=[at for at in with_season if season_starts(series, at)],
        population_warnings=population_warnings,
    )
    if not is_on_weekly_watch(arrays.inputs):
        return states
    waves = find_waves(series)
    in_wave = {week.at for week in waves.weeks}
    lone_warnings = {}
    for area in arrays.parts if arrays.can_compare_parts else ():
        row = arrays.rows[area]
        lone_warnings[area] = [at for at in _warnings_reached(arrays, row, at_warning[row]) if at not in in_wave]
    thresholds = listed(rounded(waves.thresholds, 4))
    return replace(states, waves=waves.weeks, wave_thresholds=thresholds, lone_warnings=lone_warnings)


def _warnings_reached(arrays: WeeklyArrays, row: int, at_warning: Flags) -> list[int]:
    """The first week of each warning that is at its starting level with enough cases."""
    reached, has_counted = [], False
    is_judged = np.isfinite(arrays.rates[row])
    for at in np.flatnonzero(is_judged).tolist() if at_warning.any() else ():
        thresholds = arrays.inputs.thresholds_by_week[at]
        if thresholds is None or not at_warning[at]:
            has_counted = False
        elif not has_counted and arrays.counts[row, at] >= LEAST_WARNING_CASES:
            has_counted = bool(arrays.rates[row, at] >= thresholds.start)
            if has_counted:
                reached.append(at)
    return reached


def _population_warnings(arrays: WeeklyArrays, at_warning: Flags, rules: list[Rule]) -> dict[int, float]:
    populations = arrays.inputs.populations
    total = sum(populations.values())
    if not total:
        return {}
    people = np.array([populations.get(area, 0) for area in arrays.parts])
    shares = 100 * (people @ at_warning[arrays.part_rows]) / total
    warnings = {}
    for at, rule in enumerate(rules):
        if rule.warning_share is not None and shares[at] > rule.warning_share:
            warnings[at] = round(float(shares[at]), 1)
    return warnings


def _wave_series(arrays: WeeklyArrays, rules: list[Rule], population_warnings: list[int]) -> WaveSeries:
    counts, exposure, _is_partial = arrays.pooled
    declared = np.zeros(arrays.weeks, dtype=bool)
    season_start = np.full(arrays.weeks, np.nan)
    if arrays.whole_has_sentinels:
        levels = dated_levels(listed(counts / exposure), arrays.inputs.thresholds_by_week)
        declared = (np.array(levels, dtype=object) == WARNING) & (counts >= LEAST_WARNING_CASES)
        season_start = np.array([rule.season_start for rule in rules], dtype=float)
    declared[population_warnings] = True
    rest_counts, rest_exposure = _without_highest_part(arrays, counts, exposure)
    return WaveSeries(
        counts=counts,
        sentinels=exposure,
        rest_counts=rest_counts,
        rest_sentinels=rest_exposure,
        years=np.array([monday.isocalendar().year for monday in arrays.inputs.mondays]),
        left_out=arrays.left_out,
        season_start=season_start,
        declared=declared,
    )


def _without_highest_part(arrays: WeeklyArrays, counts: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """The whole's cases and exposure without the part that has most cases beyond its share of the sentinels."""
    if not arrays.parts:
        return counts, exposure
    reported = arrays.in_pooled
    part_counts = np.where(reported, arrays.counts[arrays.part_rows], np.nan)
    part_exposure = arrays.exposure[arrays.part_rows] * reported
    shares = part_exposure / np.maximum(part_exposure.sum(axis=0), 1)
    beyond_share = np.nan_to_num(part_counts - shares * np.nansum(part_counts, axis=0), nan=-np.inf)
    highest = beyond_share.argmax(axis=0), np.arange(arrays.weeks)
    has_others = reported.sum(axis=0) >= 2
    rest_counts = np.where(has_others, counts - part_counts[highest], counts)
    return rest_counts, np.where(has_others, exposure * (1 - shares[highest]), exposure)
