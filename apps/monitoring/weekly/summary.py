"""All the watched diseases of an area in one week, as one reader may see them."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Max

from apps.accounts.actors import Actor
from apps.areas.scope import scope_codes
from apps.common.disclosure import CountRange, current_policy
from apps.common.records import Kind
from apps.monitoring.weekly.diseases import report_order
from apps.monitoring.weekly.judged import WholeWeek
from apps.monitoring.weekly.models import WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.reading import MOST_YEARS
from apps.monitoring.weekly.results import judged_by, protected_whole, rate_of, shown_count
from apps.monitoring.weekly.week_digest import Digest, DigestCell, as_digest, digest_week, whole_of
from apps.monitoring.weekly.weeks import WEEK, from_code, sunday_of, week_code
from apps.registry.notifiable import is_notifiable

RECENT_WEEKS = 4  # a disease that has not reported for longer has no say in which week is the latest


@dataclass(frozen=True, slots=True)
class AreaWeek:
    count: int | None  # None if it was not reported, or is hidden
    hidden: bool
    sentinels: int | None
    per_sentinel: float | None
    status: str
    alarm: bool  # a test is past its limit, whatever the level


@dataclass(frozen=True)
class DiseaseWeek:
    monitor: WeeklyMonitor
    last_week: date | None  # the Monday of its latest reports
    areas: dict[str, AreaWeek]  # those in the reader's scope that have ever reported it, the monitor's own first
    total: AreaWeek | None  # of those areas, as far as they have reported
    whole: WholeWeek | None  # the monitor's whole area, with its wave

    @property
    def parts(self) -> dict[str, AreaWeek]:
        return {area: cell for area, cell in self.areas.items() if area != self.monitor.area_id} or self.areas

    @property
    def summed_areas(self) -> list[str]:
        """Those whose counts make up `total`."""
        reported = [area for area, cell in self.areas.items() if cell.hidden or cell.count is not None]
        return [self.monitor.area_id] if self.monitor.area_id in reported else reported

    @property
    def is_notifiable(self) -> bool:
        return is_notifiable(self.monitor.disease)

    @property
    def is_in_wave(self) -> bool:
        return self.whole is not None and self.whole.wave_since is not None


@dataclass(frozen=True)
class WeekSummary:
    area: str
    monday: date | None  # None if no monitor has any reports
    first_week: date | None  # of any disease
    last_week: date | None
    diseases: list[DiseaseWeek]


def week_summary(actor: Actor, area: str, monday: date | None = None) -> WeekSummary:
    """From each monitor's latest run. Without `monday`, the latest week that half of the diseases have reached."""
    monitors = WeeklyMonitor.objects.visible_to(actor).filter(area=area)
    latest = WeeklyRun.objects.filter(monitor__in=monitors).order_by().values("monitor").annotate(last=Max("pk"))
    runs = {run.monitor_id: run for run in WeeklyRun.objects.filter(pk__in=latest.values("last")).defer("inputs")}
    digests = {pk: as_digest(run.summary) for pk, run in runs.items()}
    last_weeks = {pk: from_code(digest["week"]) for pk, digest in digests.items() if digest}
    monday = monday or _week_to_open_on(list(last_weeks.values()))
    if monday:
        current_policy().read_ahead(
            CountRange(Kind.REPORTS, monitor.disease, [area, *digest["areas"]], monday, sunday_of(monday))
            for monitor in monitors
            if (digest := digests.get(monitor.pk))
        )

    diseases = []
    for monitor in sorted(monitors, key=lambda monitor: report_order(monitor.disease)):
        last_week = last_weeks.get(monitor.pk)
        if monday is None or last_week is None:
            diseases.append(DiseaseWeek(monitor, None, {}, None, None))
            continue
        digest = digests[monitor.pk]
        if monday != last_week:
            digest = _digest_of_other_week(runs[monitor.pk], digest, monday)
        diseases.append(_disease_week(actor, monitor, digest, last_week))
    first_weeks = [_first_week(digest) for digest in digests.values() if digest]
    return WeekSummary(area, monday, min(first_weeks, default=None), max(last_weeks.values(), default=None), diseases)


def _first_week(digest: Digest) -> date:
    """A run of the first release does not say, so it may have any week that a monitor reads."""
    if "first" in digest:
        return from_code(digest["first"])
    return from_code(digest["week"]) - MOST_YEARS * 52 * WEEK


def _week_to_open_on(last_weeks: list[date]) -> date | None:
    recent = sorted(week for week in last_weeks if week >= max(last_weeks) - RECENT_WEEKS * WEEK)
    return recent[len(recent) // 2] if recent else None


def _digest_of_other_week(run: WeeklyRun, latest: Digest, monday: date) -> Digest:
    if monday < from_code(latest["week"]):
        judged = judged_by(run)
        if monday >= judged.inputs.first:
            return digest_week(judged, judged.inputs.position(monday))
    areas = {}
    for area, cell in latest["areas"].items():
        status = "no_sentinel" if DigestCell(*cell).status == "no_sentinel" else "missing"
        areas[area] = DigestCell(None, None, status, False)
    return {"week": week_code(monday), "areas": areas}


def _disease_week(actor: Actor, monitor: WeeklyMonitor, digest: Digest, last_week: date) -> DiseaseWeek:
    codes, own = scope_codes(actor), monitor.area_id
    cells = {area: DigestCell(*digest["areas"][area]) for area in sorted(digest["areas"], key=lambda a: (a != own, a))}
    cells = {area: cell for area, cell in cells.items() if codes is None or area in codes}

    def shown(cell: DigestCell, area: str | list[str]) -> AreaWeek:
        count = shown_count(cell.cases, monitor.disease, area, digest["week"])
        rate = rate_of(count, cell.sentinels)
        return AreaWeek(count.or_none, count.hidden, cell.sentinels, rate, cell.status, cell.alarm)

    reported = {area: cell for area, cell in cells.items() if cell.cases is not None}
    total = None
    if own in reported:
        total = shown(reported[own], own)
    elif reported:
        sentinels = [cell.sentinels or 0 for cell in reported.values()]
        cases = sum(cell.cases or 0 for cell in reported.values())
        summed = DigestCell(cases, sum(sentinels) if all(sentinels) else None, "", False)
        # All the parts that have reported are rounded as their whole is, so the two cannot be averaged.
        total = shown(summed, own if len(reported) > 1 and (codes is None or own in codes) else list(reported))
    whole = whole_of(digest)
    areas = {area: shown(cell, area) for area, cell in cells.items()}
    return DiseaseWeek(monitor, last_week, areas, total, whole and protected_whole(whole, monitor.disease, own))
