import io
import zipfile
from typing import Any

from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import AreaKind
from apps.areas.scope import policy_for
from apps.common.disclosure import PUBLIC, using
from apps.common.periods import parse_period
from apps.documents.files import CONTENT_TYPES, document_file, file_name
from apps.jobs.context import JobContext
from apps.jobs.kinds import Priority, job
from apps.reports.assembling import build_report
from apps.reports.models import Bundle
from apps.reports.yearly import YEARLY


@job("reports.bundle", _("Yearly reports of all health centres"), priority=Priority.BACKGROUND)
def make_bundle(context: JobContext, bundle: int) -> None:
    asked = Bundle.objects.defer("content").get(pk=bundle)
    year = parse_period(str(asked.year))
    centres = load_hierarchy().areas_in(asked.prefecture_id, AreaKind.CENTRE)
    policy = PUBLIC if asked.for_public else policy_for(context.actor)
    content = io.BytesIO()
    shared: dict[Any, Any] = {}
    with zipfile.ZipFile(content, "w") as archive, translation.override(asked.language), using(policy):
        for done, centre in enumerate(centres):
            context.progress(done, len(centres))
            document = build_report(YEARLY, centre.code, year, shared=shared).document
            for file_type in CONTENT_TYPES:
                archive.writestr(f"{centre.code} {file_name(document, file_type)}", document_file(document, file_type))
    with context.finishing():
        Bundle.objects.filter(pk=bundle).update(content=content.getvalue(), made_at=timezone.now())
