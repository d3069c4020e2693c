"""A run's stored result. It holds all that pages show, so that they never unpack the study."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from apps.clusters.study import Study, Timeline
from apps.methods.arrays import Floats
from apps.methods.scan import ScanResult, Settings, Zone, finish
from apps.methods.scan.expected import expected_counts

HISTOGRAM_BINS = 30

Result = dict[str, Any]


def describe_search(study: Study, settings: Settings, zones: Sequence[Zone]) -> Result:
    """The zones found in the data, each with its regions' own figures and its course over time."""
    problem = study.problem
    expected = expected_counts(problem, settings.model)
    timeline = study.timeline or _own_timeline(study, expected)
    position = {code: column for column, code in enumerate(problem.ids)}
    links = [] if problem.links is None else problem.links.tolist()
    described = []
    for zone in zones:
        columns = [position[code] for code in zone.ids]
        window = slice(zone.start, None if zone.end is None else zone.end + 1)
        inside = set(columns)
        described.append(
            {field.name: getattr(zone, field.name) for field in fields(Zone)}
            | {
                "region_cases": problem.cases[window, columns].sum(axis=0).tolist(),
                "region_expected": expected[window, columns].sum(axis=0).tolist(),
                "links": [[problem.ids[a], problem.ids[b]] for a, b in links if a in inside and b in inside],
                "course_cases": _sums(timeline.cases, columns),
                "course_expected": _sums(timeline.expected, columns),
            }
        )
    return {
        "clusters": described,
        "places": dict(zip(problem.ids, problem.coordinates.tolist(), strict=True)),
        "geographic": problem.geographic,
        "total_cases": problem.total_cases,
        "periods": study.periods,
        "course_periods": timeline.periods,
        "basis": asdict(study.basis),
    }


def conclude(search: Result, settings: Settings, maxima: Sequence[float], seconds: float) -> Result:
    """Test the zones against the replicates of all parts."""
    zones = [Zone(**{field.name: found[field.name] for field in fields(Zone)}) for found in search["clusters"]]
    counts, edges = np.histogram(maxima, HISTOGRAM_BINS)
    histogram = {"edges": edges.tolist(), "counts": counts.tolist()}
    return with_tests(search, finish(settings, zones, maxima, seconds=seconds)) | {"histogram": histogram}


def with_tests(search: Result, tested: ScanResult) -> Result:
    clusters = [found | asdict(cluster) for found, cluster in zip(search["clusters"], tested.clusters, strict=True)]
    return search | {
        "clusters": clusters,
        "null_mean": tested.null_mean,
        "null_sd": tested.null_sd,
        "seconds": tested.seconds,
    }


def same_digits(one: Result, other: Result) -> bool:
    return all(one[key] == other[key] for key in ("clusters", "null_mean", "null_sd", "histogram"))


def _own_timeline(study: Study, expected: Floats) -> Timeline:
    if study.problem.first_period is None:
        return Timeline(periods=[], cases=[], expected=[])
    return Timeline(periods=study.periods, cases=study.problem.cases.tolist(), expected=expected.tolist())


def _sums(table: Sequence[Sequence[float | None]], columns: list[int]) -> list[float | None]:
    """Over the regions that reported in each period; None if none did."""
    known = ([value for column in columns if (value := period[column]) is not None] for period in table)
    return [sum(values) if values else None for values in known]
