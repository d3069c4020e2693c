"""A finished run's significant clusters as signals for the alerts."""

from typing import Any

from django.utils.functional import lazy
from django.utils.translation import gettext_lazy as _

from apps.alerts.actions import move_to_source, report_signals
from apps.alerts.models import Check, StoredSignal
from apps.alerts.signals import Point, Report, Severity, Signal, Unchecked
from apps.clusters.design import DAYS_IN, SERIES_KINDS, ScanDesign
from apps.clusters.models import SavedScan, Scan
from apps.clusters.study import Basis
from apps.clusters.tracing import RUN_PREFIX
from apps.clusters.wording import method_name, scan_title, topic_name
from apps.common.periods import Period, parse_period
from apps.common.records import Source
from apps.watching.alerting import hand_over

STRONG_P = 0.001
CHART_POINTS = 60


def report_run(scan: Scan) -> None:
    """Tell the alerts what a finished run found."""
    report = report_of(scan)
    if report and scan.saved:
        hand_over(scan.saved, report, is_latest=False)
    elif report:
        report_signals(report)


def part_shared_signals() -> None:
    """Mends a database in which saved scans share one key for their signals: the source of their counts.

    Each scan gets its own back, and reports again the runs whose signals another scan may have withdrawn.
    """
    shared_keys = ["", *Source.values]
    signals, checks = StoredSignal.objects.filter(source__in=shared_keys), Check.objects.filter(source__in=shared_keys)
    if not (signals.exists() or checks.exists()):
        return
    for saved in SavedScan.with_deleted.all():
        runs = {scan.get_absolute_url(): scan.pk for scan in saved.scans.only("pk", "saved")}
        own = signals.filter(url__in=runs)
        withdrawn = [runs[url] for url in own.exclude(withdrawn_at=None).values_list("url", flat=True)]
        move_to_source(own, checks.filter(url=saved.get_absolute_url()), source=saved.signal_source)
        for scan in saved.scans.filter(pk__in=withdrawn).exclude(digest="").order_by("last_period"):
            scan.created_by = None  # nobody has just asked for this run
            report_run(scan)


def report_of(scan: Scan) -> Report | None:
    """None for files, for a repeat, and for a run that a later run of the same period has replaced."""
    if not scan.area_id or scan.repeat_of_id or scan.replaced_by:
        return None
    result = scan.result
    last_day = parse_period(scan.last_period).end
    return Report(
        source=scan.saved.signal_source if scan.saved else f"{RUN_PREFIX}:{scan.pk}",
        title=lazy(scan_title, str)(scan),
        url=(scan.saved or scan).get_absolute_url(),
        areas=(*result["places"], *result["basis"]["regions_left_out"]),
        start=last_day if scan.saved_id else parse_period(result["periods"][0]).start,
        end=last_day,
        signals=tuple(
            signal_of(scan, cluster, result["periods"], scan.get_absolute_url(), result["course_periods"])
            for cluster in result["clusters"]
            if is_signal(scan, cluster)
        ),
        tests=1,
        expected_alarms=scan.alpha,
        unchecked=_unchecked(Basis(**result["basis"])) if scan.saved_id else (),
        requested=scan.created_by_id is not None,
    )


def _unchecked(basis: Basis) -> tuple[Unchecked, ...]:
    last_days = {code: parse_period(period).end for code, period in basis.last_reported.items()}
    return tuple(Unchecked(code, _("Not reported"), last_days.get(code)) for code in basis.unreported)


def report_of_nothing(saved: SavedScan, period: Period, codes: list[str]) -> Report:
    """For a period whose counts are gone: it withdraws that period's signals."""
    return Report(
        source=saved.signal_source,
        title=saved.name,
        url=saved.get_absolute_url(),
        areas=tuple(codes),
        start=period.end,
        end=period.end,
        signals=(),
        tests=0,
        expected_alarms=0,
        unchecked=tuple(Unchecked(code, _("Not reported")) for code in codes),
    )


def is_signal(design: ScanDesign, cluster: dict[str, Any]) -> bool:
    return bool(cluster["p"] < design.alpha and cluster["observed"] > cluster["expected"])


def signal_of(
    design: ScanDesign, cluster: dict[str, Any], periods: list[str], url: str, course: list[str] | None = None
) -> Signal:
    # Real epidemics are not the replicates' kind of chance, so reports and absences are promised no interval.
    recurrence = None if design.kind in SERIES_KINDS else cluster["recurrence_interval"]
    points = zip(course, cluster["course_cases"], cluster["course_expected"], strict=True) if course else ()
    return Signal(
        topic=":".join([design.kind, design.category, *([design.sex] if design.sex else [])]),
        what=lazy(topic_name, str)(design),
        areas=tuple(sorted(cluster["ids"], key=lambda code: code != cluster["centre"])),
        start=parse_period(periods[cluster["start"] or 0]).start,
        end=parse_period(periods[-1 if cluster["end"] is None else cluster["end"]]).end,
        period_days=DAYS_IN[design.unit],
        observed=cluster["observed"],
        expected=cluster["expected"],
        method=f"scan-{design.shape}",
        method_name=lazy(method_name, str)(design),
        url=url,
        p_value=cluster["p"],
        recurrence_days=recurrence and design.in_days(recurrence),
        severity=Severity.STRONG if cluster["p"] <= STRONG_P else Severity.SIGNAL,
        series=tuple(Point(*point) for point in points)[-CHART_POINTS:],
    )
