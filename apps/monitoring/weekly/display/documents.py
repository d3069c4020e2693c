"""The weekly pages' results as documents."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from apps.alerts.display.replay import replay_blocks
from apps.alerts.replay import Episode, Replay
from apps.areas.hierarchy import load_hierarchy
from apps.common.periods import parse_period
from apps.common.text import join_sentences, labelled
from apps.documents.blocks import Document, Paragraph, Section
from apps.monitoring.weekly.detectors import DETECTORS
from apps.monitoring.weekly.diseases import disease_name
from apps.monitoring.weekly.display import sentences, tables
from apps.monitoring.weekly.display.cases import case_blocks
from apps.monitoring.weekly.display.charts import epidemic_curve
from apps.monitoring.weekly.display.grid import status_grid
from apps.monitoring.weekly.display.heat_maps import heat_map
from apps.monitoring.weekly.display.maps import week_map
from apps.monitoring.weekly.display.selection import Selection
from apps.monitoring.weekly.models import PrefectureRule, Threshold, WeeklyMonitor, WeeklyRun
from apps.monitoring.weekly.results import ROUNDED_REPLAY_NOTE
from apps.monitoring.weekly.summary import WeekSummary
from apps.monitoring.weekly.tracing import marked_weeks, marks_said
from apps.monitoring.weekly.weeks import due_week, monday_of, week_code, week_label
from apps.watching.late_reports import estimate_sentence


def overview_document(summary: WeekSummary, *, is_latest: bool = True) -> Document:
    hierarchy = load_hierarchy()
    diseases = [entry.monitor.disease for entry in summary.diseases]
    areas = sorted({area for entry in summary.diseases for area in entry.areas})
    marked = marked_weeks(diseases, areas, [week_code(summary.monday)] if summary.monday else [])
    marks = marks_said(marked, lambda one: disease_name(one.disease))
    return Document(
        _("The week by disease and area"),
        [
            _overdue(summary.monday, due_week(hierarchy.today)) if is_latest else None,
            Paragraph(join_sentences(*sentences.overview_sentences(summary)), "finding"),
            Paragraph(join_sentences(*marks), "notice"),
            Section("", [status_grid(summary)], css_class="heat-map"),
            tables.disease_table(summary),
            tables.disease_table(summary, notifiable=True),
            method_section(),
        ],
        about=[*_about(summary.area, summary.monday), *marks],
    )


def monitor_document(selection: Selection) -> Document:
    """A run keeps totals only, so what the registry holds by age and onset is left out of an earlier run's."""
    inputs, is_of_today = selection.inputs, selection.is_of_today
    has_parts = len(selection.parts) > 1
    by_week = sorted(selection.marks.values(), key=lambda one: one.week, reverse=True)
    marks = marks_said(by_week, lambda one: parse_period(one.week).label)
    return Document(
        str(disease_name(inputs.disease)),
        [
            _overdue(inputs.mondays[-1], inputs.due) if is_of_today else None,
            Paragraph(join_sentences(*sentences.area_sentences(selection)), "finding"),
            Paragraph(join_sentences(*sentences.whole_sentences(selection))),
            Paragraph(join_sentences(*marks), "notice"),
            Section("", [epidemic_curve(selection)], css_class="curve"),
            Paragraph(estimate_sentence(selection.late_reports), "notice"),
            Paragraph(join_sentences(*sentences.method_sentences(selection)), "lead"),
            *(case_blocks(selection) if is_of_today else ()),
            Section("", [heat_map(selection)], css_class="heat-map by-week") if has_parts else None,
            week_map(selection),
            tables.week_table(selection),
            method_section(),
        ],
        subtitle=selection.hierarchy.name(selection.area),
        about=[
            labelled(_("Disease"), disease_name(inputs.disease)),
            *_about(inputs.area, selection.row.monday),
            *marks,
        ],
    )


def runs_document(monitor: WeeklyMonitor, runs: Iterable[WeeklyRun]) -> Document:
    return Document(str(monitor), [tables.runs_table(monitor, runs)])


def replay_document(monitor: WeeklyMonitor, replay: Replay) -> Document:
    def link(episode: Episode) -> str:
        query = {"week": week_code(monday_of(episode.end))}
        if episode.areas[0] != monitor.area_id:  # the whole may have no series of its own
            query = {"area": episode.areas[0]} | query
        return f"{monitor.get_absolute_url()}?{urlencode(query)}"

    warning = None
    if ROUNDED_REPLAY_NOTE in replay.notes:  # it must be read before the finding
        warning = Paragraph(ROUNDED_REPLAY_NOTE, "warning")
        replay = replace(replay, notes=tuple(note for note in replay.notes if note != ROUNDED_REPLAY_NOTE))
    blocks = [warning, *replay_blocks(replay, link=link)]
    return Document(str(monitor), blocks, subtitle=_("Replay"), about=[str(monitor)])


def thresholds_document(may_edit: bool) -> Document:
    thresholds = tables.thresholds_table(Threshold.objects.all(), may_edit=may_edit)
    rules = tables.rules_table(PrefectureRule.objects.all(), may_edit=may_edit)
    return Document(_("Thresholds and rules"), [thresholds, rules])


def method_section() -> Section:
    texts = [
        _(
            "Waves: a wave starts when the whole area's rate rises clearly, in more than one of its parts, to 35% of "
            "the way from a quiet week to the usual yearly peak. The season's start or a warning for the whole area "
            "starts one too. It ends after three weeks under that threshold or under a third of its own peak. Its "
            "height is set against the peaks of past ordinary years."
        ),
        _(
            "Levels: reports are divided by the number of sentinels. A warning starts at its threshold and lasts until "
            "a week under the lower one. An advisory alone, or a level reached with one or two cases, raises no alert."
        ),
        *(detector.explanation for detector in DETECTORS.values()),
        _(
            "Every test allows for the number of sentinels and leaves unreported weeks out. A p value ranks the weeks, "
            "but real reports reach small ones more often than it says. A signal is a reason to look, not a finding."
        ),
    ]
    return Section(_("How this is computed"), list(map(Paragraph, texts)), key="method", folded=True)


def _overdue(last: date | None, due: date) -> Paragraph | None:
    if last is None or last >= due:
        return None
    text = _(
        "Reports up to %(overdue)s are due, but not all have been imported. Weeks without reports have not been "
        "checked."
    )
    return Paragraph(text % {"overdue": week_label(due)}, "warning")


def _about(area: str, monday: date | None) -> list[str]:
    about = [labelled(_("Area"), load_hierarchy().name(area))]
    if monday:
        about.append(labelled(_("Week of the year"), week_label(monday)))
    return [*about, labelled(_("Source"), _("Surveillance reports"))]
