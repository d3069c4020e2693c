"""A result as one reader may see it, on a page, in an export or through the API."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from apps.accounts.actors import Actor
from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import AreaKind
from apps.areas.scope import in_scope
from apps.clusters.design import Model
from apps.clusters.display.protection import LEAST_EXPECTED_FOR_RATIO, ResultProtection, Share
from apps.clusters.models import Scan
from apps.clusters.study import Basis
from apps.clusters.wording import span_label
from apps.common.disclosure import P_CLASSES


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One cluster. Where its count is `hidden`, so is every figure that would give it away."""

    rank: int
    centre: str
    regions: list[Share]
    links: list[list[str]]
    periods: list[str]
    course: list[Share]
    high: bool
    significant: bool
    hidden: bool = False
    rounded: bool = False  # it then has no figure from which the exact count would follow
    observed: int | None = None
    expected: float | None = None
    relative_risk: float | None = None  # None also where it is infinite
    llr: float | None = None
    p: float | None = None  # only an upper bound where `rounded`
    p_gumbel: float | None = None
    recurrence_interval: float | None = None  # in periods
    recurrence_days: float | None = None

    @property
    def codes(self) -> list[str]:
        return [region.key for region in self.regions]


class Findings:
    """A finished run's clusters in the actor's scope, with counts as the current policy gives them."""

    def __init__(self, scan: Scan, actor: Actor) -> None:
        self.scan, self.actor = scan, actor
        self.result: dict[str, Any] = scan.result
        self.basis = Basis(**self.result["basis"])
        self.protection = ResultProtection(scan)
        self._sees_all_regions = not scan.area_id or in_scope(actor, scan.area_id)
        found = list(enumerate(self.result["clusters"], 1))
        self._shown = [(rank, one) for rank, one in found if any(map(self._concerns, one["ids"]))]
        self.is_partial = len(self._shown) < len(found)
        self.significant = [self._finding(rank, one) for rank, one in self._shown if one["p"] < scan.alpha]

    @cached_property
    def clusters(self) -> list[Finding]:
        """The others too. A list of runs need not spend time on them."""
        significant = {cluster.rank: cluster for cluster in self.significant}
        return [significant.get(rank) or self._finding(rank, one) for rank, one in self._shown]

    @cached_property
    def hierarchy(self) -> Hierarchy:
        return load_hierarchy()

    def name(self, code: str) -> str:
        """A file's regions keep the names that it gives them."""
        return self.hierarchy.name(code) if self.scan.area_id else code

    def names(self, cluster: Finding) -> list[str]:
        return [self.name(code) for code in cluster.codes]

    @property
    def span(self) -> str:
        return span_label(self.scan, self.result["periods"])

    def chosen(self, rank: str) -> Finding | None:
        """The cluster with this rank, else the first."""
        for cluster in self.clusters:
            if str(cluster.rank) == rank:
                return cluster
        return next(iter(self.clusters), None)

    def statistic(self, value: float | None) -> float | None:
        """A figure of the whole run, such as the dispersion. All its digits would tell of the exact counts."""
        return value if self.protection.is_exact or value is None else round(value, 1)

    def _concerns(self, code: str) -> bool:
        return self._sees_all_regions or in_scope(self.actor, code)

    def _finding(self, rank: int, found: dict[str, Any]) -> Finding:
        periods = self.result["periods"]
        if found["start"] is not None:
            periods = periods[found["start"] : found["end"] + 1]
        whole = self.protection.share("", found["observed"], found["expected"], found["ids"], periods)
        finding = Finding(
            rank=rank,
            centre=found["centre"],
            regions=self._regions(found, periods),
            links=found["links"],
            periods=periods,
            course=self._course(found),
            high=found["observed"] > found["expected"],
            significant=found["p"] < self.scan.alpha,
            hidden=whole.hidden,
            rounded=whole.rounded,
            observed=whole.observed,
            expected=whole.expected,
        )
        if whole.hidden:
            return finding
        p, interval = found["p"], found["recurrence_interval"]
        if whole.rounded:  # among the few counts that round alike, p would point at one
            bound = min(limit for limit in (*P_CLASSES, self.scan.alpha, 1.0) if p <= limit)
            interval = round(interval * p / bound, 6) if interval and bound < 1 else None
            p = bound
        days = self.scan.in_days(interval) if interval and self.scan.unit else None
        finding = replace(finding, p=p, recurrence_interval=interval, recurrence_days=days)
        if whole.rounded:
            return replace(finding, relative_risk=self._rounded_relative_risk(whole))
        return replace(finding, relative_risk=found["relative_risk"], llr=found["llr"], p_gumbel=found["p_gumbel"])

    def _regions(self, found: dict[str, Any], periods: list[str]) -> list[Share]:
        """The centre first. A site's own count is only for those whose scope holds it."""
        regions = []
        for code, cases, expected in zip(found["ids"], found["region_cases"], found["region_expected"], strict=True):
            if self.scan.level == AreaKind.SITE and not self._concerns(code):
                regions.append(Share(code, None, None, hidden=True))
            else:
                regions.append(self.protection.share(code, cases, expected, [code], periods))
        return sorted(regions, key=lambda region: (region.key != found["centre"], region.key))

    def _course(self, found: dict[str, Any]) -> list[Share]:
        points = zip(self.result["course_periods"], found["course_cases"], found["course_expected"], strict=True)
        share = self.protection.share
        return [share(period, cases, expected, found["ids"], [period]) for period, cases, expected in points]

    def _rounded_relative_risk(self, whole: Share) -> float | None:
        if whole.ratio is None or self.scan.model == Model.BASELINE:
            return whole.ratio
        assert whole.observed is not None and whole.expected is not None
        places, periods = list(self.result["places"]), self.result["periods"]
        total = self.protection.share("", self.result["total_cases"], None, places, periods).observed or 0
        if total - whole.observed < LEAST_EXPECTED_FOR_RATIO:
            return None
        return whole.ratio * (total - whole.expected) / (total - whole.observed)
