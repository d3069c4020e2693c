"""A report as it stands today, and what the office sets for it."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of
from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import home_prefecture
from apps.areas.scope import may_edit, require_editor_of
from apps.common.disclosure import PUBLIC, current_policy, using
from apps.common.pages import allow_replacing, errors_on
from apps.common.periods import Period
from apps.documents.files import CONTENT_TYPES
from apps.documents.pages import document_response
from apps.documents.paper import fit_to_paper
from apps.reports.actions import save_commentary, save_layout
from apps.reports.assembling import build_report, layout_of
from apps.reports.forms import CommentaryForm, LayoutForm, ReportFilter
from apps.reports.kinds import check_area, checked_period
from apps.reports.models import Commentary, Edition
from apps.reports.parts import ReportKind
from apps.reports.weekly import WEEKLY, is_out_of_date, public_draft


def report_url(kind: ReportKind, area: str, period: object) -> str:
    return f"{reverse(f'reports:{kind.key}')}?{urlencode({'area': area, kind.parameter: period})}"


@require_safe
def report(request: HttpRequest, kind: ReportKind) -> HttpResponse:
    actor = actor_of(request)
    form = ReportFilter(request.GET, actor, kind)
    context = {"kind": kind, "form": form, "may_lay_out": may_edit(actor, home_prefecture() or "")}
    if not form.is_valid():
        return render(request, "reports/report.html", context)
    area, period = form.cleaned_data["area"], form.cleaned_data[kind.parameter]
    check_area(actor, kind, area)
    with using(PUBLIC if form.cleaned_data.get("audience") == "public" else current_policy()):
        built = build_report(kind, area, period)
    if request.GET.get("download") in CONTENT_TYPES:
        return document_response(request, built.document, request.GET["download"])
    may_issue = may_edit(actor, area)
    context |= {
        "area": area,
        "period": period,
        "report": built,
        "document": fit_to_paper(built.document),
        "edition": Edition.objects.filter(kind=kind.key, area=area, period=period.text).defer("packed").first(),
        "may_issue": may_issue,
        "commentary_is_old": may_issue and kind is WEEKLY and is_out_of_date(area, period),
    }
    return render(request, "reports/report.html", context)


def commentary(request: HttpRequest, area: str, week: str) -> HttpResponse:
    actor, period = actor_of(request), checked_period(WEEKLY, week)
    check_area(actor, WEEKLY, area)
    require_editor_of(actor, [area])
    form = CommentaryForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        with errors_on(form):
            text = "" if "use_draft" in request.POST else form.cleaned_data["text"]
            save_commentary(actor=actor, area=area, week=period, text=text, replaces=form.cleaned_data["replaces"])
            messages.success(request, _("The commentary was saved."))
            return redirect(report_url(WEEKLY, area, period))
    return _commentary_page(request, form, area, period)


def _commentary_page(request: HttpRequest, form: CommentaryForm, area: str, week: Period) -> HttpResponse:
    stored = Commentary.objects.filter(area=area, week=week.text).first()
    draft = public_draft(area, week)
    form.initial = {"text": stored.text if stored else draft, "replaces": stored and stored.updated_at.isoformat()}
    if form.is_bound:  # the page now shows the stored text too, so sending again may replace it
        allow_replacing(form, "replaces")
    context = {"form": form, "stored": stored, "draft": draft, "week": week, "place": load_hierarchy().name(area)}
    return render(request, "reports/commentary.html", context | {"back": report_url(WEEKLY, area, week)})


def layout(request: HttpRequest, kind: ReportKind) -> HttpResponse:
    actor = actor_of(request)
    require_editor_of(actor, [home_prefecture() or ""])
    form = LayoutForm(request.POST if request.method == "POST" else None, kind, layout_of(kind))
    if form.is_valid():
        with errors_on(form):
            save_layout(actor=actor, kind=kind, **form.values())
            messages.success(request, _("The layout was saved."))
            return redirect(f"reports:{kind.key}")
    return render(request, "reports/layout.html", {"form": form, "kind": kind})
