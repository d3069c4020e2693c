"""The administrator's pages for areas."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.accounts.actors import actor_of, require_administrator
from apps.areas import actions, queries
from apps.areas.actions.history import CODE_PATTERNS
from apps.areas.actions.places import OWN_KINDS
from apps.areas.actions.unmerging import is_bundled_change
from apps.areas.atlas import Atlas
from apps.areas.bundled_centres import compare_centres, count_centres_on_offer
from apps.areas.display import documents, tables
from apps.areas.forms import AreaForm, LinkForm, MembersForm, MergerForm, NewCodeForm, PrefectureForm
from apps.areas.gazetteer import entries
from apps.areas.hierarchy import Hierarchy, load_hierarchy
from apps.areas.models import Area, AreaKind, Installation, Link, home_prefecture
from apps.common.errors import InputError
from apps.common.pages import errors_on
from apps.documents.pages import render_document

View = Callable[..., HttpResponse]
LISTED_KINDS = (AreaKind.CENTRE, AreaKind.MUNICIPALITY, AreaKind.SITE, AreaKind.GROUP)


def for_administrators(view: View) -> View:
    @wraps(view)
    def checked(request: HttpRequest, **route: Any) -> HttpResponse:
        require_administrator(actor_of(request))
        if "code" in route:
            route["area"] = get_object_or_404(Area.objects.defer("geometry"), code=route.pop("code"))
        return view(request, **route)

    return checked


def _overview(request: HttpRequest, hierarchy: Hierarchy, tab: str) -> dict[str, Any]:
    home = home_prefecture() or "01"
    form = PrefectureForm(request.GET, hierarchy, home)
    prefecture = form.cleaned_data["prefecture"] if form.is_valid() else home
    tabs = [*((kind.value, kind.label) for kind in LISTED_KINDS), ("former", _("Former areas"))]
    return {"filters": form, "prefecture": prefecture, "tabs": tabs, "tab": tab}


@for_administrators
def area_list(request: HttpRequest) -> HttpResponse:
    atlas, tab = Atlas(), request.GET.get("kind", "")
    if tab not in (*LISTED_KINDS, documents.FORMER):
        tab = AreaKind.CENTRE.value
    context = _overview(request, atlas.hierarchy, tab)
    document = documents.prefecture_document(atlas, context["prefecture"], tab)
    context["centres_on_offer"] = count_centres_on_offer(atlas.hierarchy, context["prefecture"])
    return render_document(request, "areas/list.html", document, context)


@for_administrators
def bundled_centres(request: HttpRequest) -> HttpResponse:
    atlas = Atlas()
    context = _overview(request, atlas.hierarchy, "bundled")
    prefecture = context["prefecture"]
    if "add" in request.POST:
        added = actions.add_bundled_centres(actor=actor_of(request), prefecture=prefecture)
        messages.success(request, _("Health centres added: %(count)d.") % {"count": len(added)})
        return redirect(request.get_full_path())
    if "confirm" in request.POST:
        actions.confirm_centres(actor=actor_of(request))
        return redirect("/")
    context["centres_on_offer"] = count_centres_on_offer(atlas.hierarchy, prefecture)
    context["installation"] = Installation.objects.filter(prefecture=prefecture).first()
    document = documents.bundled_centres_document(atlas, prefecture, compare_centres(atlas.hierarchy, prefecture))
    return render_document(request, "areas/bundled_centres.html", document, context)


@for_administrators
def link_list(request: HttpRequest) -> HttpResponse:
    atlas, user = Atlas(), actor_of(request)
    hierarchy = atlas.hierarchy
    context = _overview(request, hierarchy, "links")
    form = LinkForm(request.POST or None, hierarchy, context["prefecture"])
    if form.is_valid():
        with errors_on(form):
            actions.add_link(actor=user, **form.cleaned_data)
            return redirect(request.get_full_path())
    towns = [node.code for node in hierarchy.areas_in(context["prefecture"], AreaKind.MUNICIPALITY)]
    joined = {code for pair in atlas.neighbours(towns) for code in pair}
    links = queries.links_in(hierarchy, context["prefecture"])
    context |= {
        "form": form,
        "links": [(link, hierarchy.name(link.first_id), hierarchy.name(link.second_id)) for link in links],
        "islands": tables.names(hierarchy, (code for code in towns if code not in joined)),
    }
    return render(request, "areas/links.html", context)


@require_POST
@for_administrators
def link_delete(request: HttpRequest, pk: int) -> HttpResponse:
    actions.remove_link(actor=actor_of(request), link=get_object_or_404(Link, pk=pk))
    return redirect(f"{reverse('areas:links')}?{request.GET.urlencode()}")


@for_administrators
def area_detail(request: HttpRequest, area: Area) -> HttpResponse:
    atlas = Atlas()
    hierarchy = atlas.hierarchy
    context = {
        "area": area,
        "prefecture": hierarchy.prefecture_of(area.code),
        "point": atlas.points([area.code]).get(area.code),
        "has_shape": bool(atlas.shapes([area.code])),
        "neighbours": tables.names(hierarchy, queries.neighbours_of(atlas, area.code)),
        "predecessors": tables.names(hierarchy, (node.code for node in hierarchy.predecessors(area.code))),
        "has_history": area.kind in CODE_PATTERNS,
        "is_bundled": area.code in entries(),
        "can_take_back": not is_bundled_change(area),
        "is_planned": area.code in hierarchy.planned_successors,
        "parent": hierarchy.name(hierarchy[area.code].parent or ""),
    }
    return render_document(request, "areas/detail.html", documents.area_document(atlas, area.code), context)


def _form_page(
    request: HttpRequest, title: str, area: Area | None, form: forms.Form, act: Callable[..., object], then: str = ""
) -> HttpResponse:
    """`act` takes the form's fields. It may return the area to show next."""
    if form.is_valid():
        with errors_on(form):
            shown = act(**form.cleaned_data) or area
            messages.success(request, _("Saved."))
            return redirect(then or "areas:detail", getattr(shown, "code", ""))
    return render(request, "areas/form.html", {"title": title, "area": area, "form": form})


@for_administrators
def area_new(request: HttpRequest) -> HttpResponse:
    kind = AreaKind(request.GET["kind"] if request.GET.get("kind") in OWN_KINDS else AreaKind.CENTRE)

    def add(**fields: Any) -> Area:
        return actions.add_area(actor=actor_of(request), area=actions.NewArea(kind=kind.value, **fields))

    then = "" if kind == AreaKind.SITE else "areas:members"
    title = _("Add: %(kind)s") % {"kind": kind.label}
    return _form_page(request, title, None, AreaForm(request.POST or None, kind), add, then)


@for_administrators
def area_edit(request: HttpRequest, area: Area) -> HttpResponse:
    def save(**fields: Any) -> None:
        actions.edit_area(actor=actor_of(request), code=area.code, **fields)

    return _form_page(request, _("Edit"), area, AreaForm(request.POST or None, area.kind, area), save)


@for_administrators
def area_members(request: HttpRequest, area: Area) -> HttpResponse:
    form = MembersForm(request.POST or None, load_hierarchy(), area)
    assign = partial(actions.set_members, actor=actor_of(request), container=area.code)
    return _form_page(request, _("Assign municipalities"), area, form, assign)


@for_administrators
def area_merge(request: HttpRequest, area: Area) -> HttpResponse:
    merge = partial(actions.merge_areas, actor=actor_of(request), codes=[area.code])
    return _form_page(
        request, _("Record a merger"), area, MergerForm(request.POST or None, load_hierarchy(), area), merge
    )


@for_administrators
def area_new_code(request: HttpRequest, area: Area) -> HttpResponse:
    change = partial(actions.change_code, actor=actor_of(request), code=area.code)
    return _form_page(request, _("Record a new code"), area, NewCodeForm(request.POST or None), change)


@require_POST
@for_administrators
def area_undo_merger(request: HttpRequest, area: Area) -> HttpResponse:
    try:
        actions.undo_merger(actor=actor_of(request), code=area.code)
    except InputError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("The change was taken back."))
    return redirect("areas:detail", area.code)


@require_POST
@for_administrators
def area_restore_boundary(request: HttpRequest, area: Area) -> HttpResponse:
    actions.restore_boundary(actor=actor_of(request), code=area.code)
    return redirect("areas:detail", area.code)


@require_POST
@for_administrators
def area_delete(request: HttpRequest, area: Area) -> HttpResponse:
    try:
        actions.delete_area(actor=actor_of(request), code=area.code)
    except InputError as refusal:
        messages.error(request, str(refusal))
        return redirect("areas:detail", area.code)
    return redirect("areas:list")
