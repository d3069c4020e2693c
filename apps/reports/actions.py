from collections.abc import Sequence
from datetime import datetime

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from apps.accounts.actors import Actor, require_editor, user_or_none
from apps.accounts.audit import audit
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import Area, AreaKind, home_prefecture
from apps.areas.scope import require_editor_of
from apps.common.disclosure import PUBLIC, using
from apps.common.errors import ChangedMeanwhileError, InputError
from apps.common.periods import Period
from apps.documents.as_json import document_json
from apps.jobs.actions import enqueue
from apps.reports.assembling import build_report, layout_of
from apps.reports.jobs import make_bundle
from apps.reports.kinds import check_area
from apps.reports.models import Bundle, Commentary, Edition, Layout
from apps.reports.parts import ReportKind
from apps.reports.weekly import WEEKLY, public_draft

BUNDLES_KEPT = 3  # for each user


@transaction.atomic
def save_layout(
    *,
    actor: Actor,
    kind: ReportKind,
    parts: Sequence[str],
    name: str = "",
    publisher: str = "",
    notes: str = "",
    with_mail: bool = False,
) -> Layout:
    """It holds for the whole office, so it takes an editor of the whole prefecture."""
    require_editor_of(actor, [home_prefecture() or ""])
    known = [part.key for part in kind.parts]
    if not parts:
        raise InputError(_("Choose at least one part."), field="parts")
    if len(set(parts)) < len(parts) or not set(parts) <= set(known):
        message = _("Name each part at most once. The parts are: %(keys)s.")
        raise InputError(message % {"keys": ", ".join(known)}, field="parts")
    layout = layout_of(kind)
    layout.name, layout.publisher, layout.notes, layout.parts = name, publisher, notes, list(parts)
    layout.with_mail = with_mail and kind is WEEKLY
    layout.save()
    audit(actor, "report_layout.save", kind.name)
    return layout


@transaction.atomic
def save_commentary(*, actor: Actor, area: str, week: Period, text: str, replaces: datetime | None) -> None:
    """An empty text brings the draft back. `replaces` is when the text that the actor saw was saved, if any was."""
    check_area(actor, WEEKLY, area)
    require_editor_of(actor, [area])
    _lock(area)
    stored = Commentary.objects.filter(area=area, week=week.text).first()
    if stored and stored.updated_at != replaces:
        message = _("%(name)s has saved a commentary since you opened this one. Saving again replaces theirs.")
        raise ChangedMeanwhileError(message % {"name": stored.updated_by or _("Someone")})
    if text.strip():
        values = {
            "text": text.strip(),
            "draft": public_draft(area, week),
            "language": _language(),
            "updated_by": user_or_none(actor),
        }
        Commentary.objects.update_or_create(area_id=area, week=week.text, defaults=values)
        audit(actor, "commentary.save", f"{area} {week}")
    elif stored:
        stored.delete()
        audit(actor, "commentary.delete", f"{area} {week}")


def issue_edition(*, actor: Actor, kind: ReportKind, area: str, period: Period) -> Edition:
    """Freeze the report as the public may see it. If it is the same as the last edition, that one is returned."""
    check_area(actor, kind, area)
    require_editor_of(actor, [area])
    with using(PUBLIC):
        report = build_report(kind, area, period)
    if not report.has_data:
        raise InputError(_("There is nothing to issue: no part of this report has data."))
    document = report.document
    edition = Edition(kind=kind.key, area_id=area, period=period.text, language=_language())
    edition.title, edition.parts = f"{document.title} {document.subtitle}"[:400], report.parts
    edition.content, edition.issued_by = document_json(document), user_or_none(actor)
    with transaction.atomic():
        _lock(area)
        last = Edition.objects.filter(kind=kind.key, area=area, period=period.text).first()
        if last and last.content == edition.content:
            return last
        edition.number = last.number + 1 if last else 1
        edition.save()
        audit(actor, "edition.issue", edition, id=edition.pk, number=edition.number)
    return edition


@transaction.atomic
def start_bundle(*, actor: Actor, year: Period, for_public: bool) -> Bundle:
    """Queue the yearly reports of all the prefecture's health centres."""
    require_editor(actor)
    prefecture = home_prefecture() or ""
    if not load_hierarchy().areas_in(prefecture, AreaKind.CENTRE):
        raise InputError(_("The prefecture has no health centres yet."))
    own = Bundle.objects.filter(user=user_or_none(actor))
    if own.filter(job__status__in=("queued", "running")).exists():
        raise InputError(_("Your last set of reports is still being made. Wait for it, or stop it."))
    own.filter(pk__in=list(own.values_list("pk", flat=True)[BUNDLES_KEPT - 1 :])).delete()
    bundle = Bundle(prefecture_id=prefecture, year=year.start.year, for_public=for_public, user=user_or_none(actor))
    bundle.language = _language()
    bundle.save()
    bundle.job = enqueue(make_bundle, {"bundle": bundle.pk}, actor=actor, url=reverse("reports:bundles"))
    bundle.save(update_fields=["job"])
    audit(actor, "report_bundle.start", bundle)
    return bundle


def _lock(area: str) -> None:
    """Two people who save at once take turns, also when neither finds a row of its own to lock."""
    list(Area.objects.select_for_update().filter(code=area).values_list("code"))


def _language() -> str:
    return translation.get_language() or settings.LANGUAGE_CODE
