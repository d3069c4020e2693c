"""The clusters found, and their significance against the replicates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from apps.methods.scan.settings import Settings

TIE = 1e-9  # log likelihood ratios this close are equal


@dataclass(frozen=True, kw_only=True)
class Zone:
    """A cluster before its test. Plain values only, so `Zone(**dataclasses.asdict(zone))` is a round trip."""

    ids: list[str]
    centre: str
    start: int | None  # the first and last period; None in a spatial scan
    end: int | None
    observed: int
    expected: float
    relative_risk: float | None  # None where it is infinite: there is no case outside
    llr: float


@dataclass(frozen=True, kw_only=True)
class Cluster(Zone):
    p: float
    p_gumbel: float | None  # None where all replicates are equal
    recurrence_interval: float | None  # of a prospective scan, in the unit of `analysis_interval`


@dataclass(frozen=True, kw_only=True)
class ScanResult:
    clusters: list[Cluster]
    replicates: int
    null_mean: float
    null_sd: float
    dispersion: float
    seconds: float


def finish(settings: Settings, zones: Sequence[Zone], maxima: Sequence[float], *, seconds: float = 0.0) -> ScanResult:
    """Test each zone against the maxima of all chunks, in any order.

    p = (1 + maxima ≥ the ratio) / (replicates + 1). The Gumbel p is the tail of that distribution fitted to the maxima
    by moments (Abrams, Kleinman and Kulldorff 2010). The recurrence interval is the time between analyses over p.
    """
    if len(maxima) != settings.replicates:
        raise ValueError(f"{len(maxima)} maxima for {settings.replicates} replicates")
    ordered = np.sort(maxima)
    mean, sd = float(ordered.mean()), float(ordered.std())
    clusters = []
    for zone in zones:
        p = (1 + int((ordered >= zone.llr - TIE).sum())) / (len(ordered) + 1)
        prospective = zone.end is not None and not settings.retrospective
        recurrence = settings.analysis_interval / p if prospective else None
        clusters.append(
            Cluster(**vars(zone), p=p, p_gumbel=_gumbel_tail(zone.llr, mean, sd), recurrence_interval=recurrence)
        )
    return ScanResult(
        clusters=clusters,
        replicates=len(ordered),
        null_mean=mean,
        null_sd=sd,
        dispersion=settings.dispersion,
        seconds=seconds,
    )


def _gumbel_tail(llr: float, mean: float, sd: float) -> float | None:
    if sd <= TIE:
        return None
    scale = sd * math.sqrt(6) / math.pi
    location = mean - np.euler_gamma * scale
    return -math.expm1(-math.exp(min((location - llr) / scale, 700)))
