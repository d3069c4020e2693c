"""The commentary: drafted from the week's waves, levels and alerts, unless the epidemiologist has written one."""

from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.actors import SYSTEM
from apps.alerts.signals import Direction, Kind
from apps.alerts.weeks import alerts_of_week
from apps.common.disclosure import PUBLIC, using
from apps.common.numbers import format_number, format_significant
from apps.common.periods import Period
from apps.common.text import comma_list, join_sentences, with_details
from apps.documents.blocks import Paragraph
from apps.monitoring.weekly.display.wording import INTENSITY_NAMES
from apps.monitoring.weekly.weeks import WEEK, week_label
from apps.registry.queries import reporting_parts
from apps.reports.models import Commentary
from apps.reports.parts import Blocks, NoDataError
from apps.reports.weekly.notifiable import cases_that_matter
from apps.reports.weekly.sentinel import SentinelDisease
from apps.reports.weekly.week import BulletinWeek

MOST_REPORTED_NAMED = 3
MOST_CENTRES_NAMED = 8


def commentary(week: BulletinWeek) -> Blocks:
    edited = Commentary.objects.filter(area=week.area, week=week.period.text).first()
    paragraphs = edited.text.splitlines() if edited else draft(week)
    if not paragraphs:
        raise NoDataError(_("There are no reports for this week."))
    return [Paragraph(paragraph.strip()) for paragraph in paragraphs]


def public_draft(area: str, week: Period) -> str:
    """What the editor starts from. It is for the public, since what they save is published as it is."""
    with using(PUBLIC):
        return "\n".join(draft(BulletinWeek(area, week)))


def is_out_of_date(area: str, week: Period) -> bool:
    """Whether the figures behind an edited commentary have changed since it was saved."""
    edited = Commentary.objects.filter(area=area, week=week.text).first()
    if edited is None:
        return False
    with translation.override(edited.language):
        return public_draft(area, week) != edited.draft


def draft(week: BulletinWeek) -> list[str]:
    paragraphs = [_most_reported(week)]
    paragraphs += [_about(disease, week) for disease in week.noteworthy]
    untested = [disease.name for disease in week.reported if disease.week(week.area, week.monday).status == "untested"]
    if untested:
        sentence = _("The number of sentinels is missing, so there is no rate or level for: %(diseases)s.")
        paragraphs.append(sentence % {"diseases": comma_list(untested)})
    elif week.reported and not week.noteworthy:
        paragraphs.append(_("No sentinel disease is in an epidemic wave, or at warning or advisory level."))
    paragraphs += [_left_warning(disease, week) for disease in week.reported if disease not in week.noteworthy]
    paragraphs += _local_excesses(week)
    if names := cases_that_matter(week):
        paragraphs.append(_("Cases were notified of: %(diseases)s.") % {"diseases": comma_list(names)})
    paragraphs.append(_not_reported(week))
    return [paragraph for paragraph in paragraphs if paragraph]


def _most_reported(week: BulletinWeek) -> str:
    names = []
    for disease in week.by_rate[:MOST_REPORTED_NAMED]:
        names.append(with_details(disease.name, format_number(disease.week(week.area, week.monday).rate, 2)))
    return _("The most reports per sentinel were of: %(diseases)s.") % {"diseases": comma_list(names)} if names else ""


def _about(disease: SentinelDisease, week: BulletinWeek) -> str:
    sentences = [_rate_and_direction(disease, week), _own_level(disease, week), _wave(disease, week)]
    if week.is_of_prefecture:
        sentences += _centres_levels(disease, week)
    return join_sentences(*sentences)


def _rate_and_direction(disease: SentinelDisease, week: BulletinWeek) -> str:
    now, before = disease.week(week.area, week.monday), disease.week(week.area, week.monday - WEEK)
    if now.rate is None:
        return _("%(disease)s: cases were reported.") % {"disease": disease.name}
    parts = {"disease": disease.name, "rate": format_number(now.rate, 2), "count": format_number(now.count)}
    if before.rate is None:
        return _("%(disease)s: %(rate)s per sentinel (%(count)s cases).") % parts
    figures = _("%(disease)s: %(rate)s per sentinel (%(count)s cases), after %(before)s the week before.")
    directions = {Direction.RISING: _("It is rising."), Direction.FALLING: _("It is falling.")}
    direction = disease.direction(week.area, week.monday)
    # The direction is judged over several weeks, and must not contradict the two figures beside it.
    agrees = direction == (Direction.RISING if now.rate > before.rate else Direction.FALLING)
    trend = directions[direction] if direction and agrees else ""
    return join_sentences(figures % (parts | {"before": format_number(before.rate, 2)}), trend)


def _own_level(disease: SentinelDisease, week: BulletinWeek) -> str:
    now, before = disease.week(week.area, week.monday).status, disease.status_before(week.area, week.monday)
    start = {"start": format_significant(disease.warning_start(week.monday))}
    if now == "warning" and before in ("quiet", "advisory"):
        return _("It has reached warning level, which starts at %(start)s.") % start
    rate, starts_at = disease.week(week.area, week.monday).rate, disease.warning_start(week.monday)
    if now == "warning" and rate is not None and starts_at and rate < starts_at:
        return _("It stays at warning level, since it has not fallen under the value at which that ends.")
    if now == "warning":
        return _("It is at warning level.")
    if before == "warning" and now in ("quiet", "advisory"):
        return _("It has left warning level.")
    return _("It is at advisory level.") if now == "advisory" else ""


def _wave(disease: SentinelDisease, week: BulletinWeek) -> str:
    whole = disease.whole_week(week.monday)
    if whole is None:
        return ""
    sentences, place = [], {"prefecture": week.hierarchy.name(week.prefecture)}
    if whole.season_starts:
        sentences.append(_("%(prefecture)s has passed the mark at which the season starts.") % place)
    if whole.wave_since == week.monday:
        sentences.append(_("An epidemic wave has begun in %(prefecture)s.") % place)
    elif whole.wave_since:
        since = place | {"week": week_label(whole.wave_since)}
        sentences.append(_("The epidemic wave in %(prefecture)s began in %(week)s.") % since)
    if whole.wave_since and whole.intensity:
        height = {"height": INTENSITY_NAMES[whole.intensity]}
        sentences.append(_("Against past seasons its height is “%(height)s”.") % height)
    return join_sentences(*sentences)


def _centres_levels(disease: SentinelDisease, week: BulletinWeek) -> list[str]:
    warning = disease.parts_at("warning", week.monday)
    before = [centre for centre in disease.parts if disease.status_before(centre, week.monday) == "warning"]
    judged = [*disease.parts_at("quiet", week.monday), *disease.parts_at("advisory", week.monday)]
    still = [centre for centre in warning if centre in before]
    lists = {
        _("Newly at warning level: %(centres)s."): [centre for centre in warning if centre not in still],
        _("Still at warning level: %(centres)s."): still,
        _("No longer at warning level: %(centres)s."): [centre for centre in before if centre in judged],
        _("At advisory level: %(centres)s."): disease.parts_at("advisory", week.monday),
    }
    return [sentence % {"centres": _names(week, centres)} for sentence, centres in lists.items() if centres]


def _left_warning(disease: SentinelDisease, week: BulletinWeek) -> str:
    areas = [week.area, *(disease.parts if week.is_of_prefecture else ())]
    reporting = [area for area in areas if disease.week(area, week.monday).is_reported]
    was_warned = any(disease.status_before(area, week.monday) == "warning" for area in reporting)
    return _about(disease, week) if was_warned else ""


def _local_excesses(week: BulletinWeek) -> list[str]:
    sentences = []
    for alert in alerts_of_week(SYSTEM, week.period.end, area=week.area):
        is_this_week = week.monday <= alert.lead.end
        is_dismissed = alert.record.close_reason == "data_error"
        if alert.kind == Kind.LOCAL and alert.record.topic.startswith("reports:") and is_this_week and not is_dismissed:
            names = {"disease": alert.lead.what, "where": alert.where}
            sentences.append(_("%(disease)s was reported more often than expected in %(where)s.") % names)
    return sentences


def _not_reported(week: BulletinWeek) -> str:
    if not week.is_of_prefecture:
        return ""
    missing: set[str] = set()
    never_reported = set(reporting_parts(week.area, week.hierarchy)).difference(*(one.parts for one in week.reported))
    for disease in week.reported:
        if disease.week(week.area, week.monday).is_partial:
            missing.update(disease.parts_at("missing", week.monday), never_reported)
    if not missing:
        return ""
    sentence = _("Reports are still missing from %(centres)s. The totals are those of the others.")
    return sentence % {"centres": _names(week, sorted(missing))}


def _names(week: BulletinWeek, centres: list[str]) -> str:
    return comma_list(map(week.hierarchy.name, centres), MOST_CENTRES_NAMED, areas=True)
