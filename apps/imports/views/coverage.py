from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext, pgettext_lazy
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of
from apps.areas.hierarchy import Hierarchy, Node
from apps.areas.models import JAPAN, AreaKind, home_prefecture
from apps.common.pages import FilterForm, render_page
from apps.common.periods import Period, Unit
from apps.common.records import Kind, Source
from apps.common.sheets.problems import some
from apps.common.tables import Cell, Column, Table
from apps.common.text import span_of
from apps.imports.coverage import Series, presence, series_of

PERIODS_SHOWN = 10
NEEDED = [Kind.POPULATION, Kind.BIRTHS, Kind.DEATHS, Kind.REPORTS]
STATES = {
    "in": Cell(pgettext_lazy("coverage", "In"), text="✓"),
    "awaited": Cell(pgettext_lazy("coverage", "Not due yet"), tone="muted"),
    "withheld": Cell(pgettext_lazy("coverage", "Withheld"), tone="muted"),
    "missing": Cell(pgettext_lazy("coverage", "Missing"), tone="warning"),
    "late": Cell(pgettext_lazy("coverage", "Late"), tone="high"),
}


class CoverageFilter(FilterForm):
    prefecture = forms.ChoiceField(label=gettext_lazy("Prefecture"))


@require_safe
def coverage(request: HttpRequest) -> HttpResponse:
    prefectures = [(node.code, node.name) for node in Hierarchy().children(JAPAN, AreaKind.PREFECTURE)]
    filters = CoverageFilter(request.GET, {"prefecture": home_prefecture() or prefectures[0][0]})
    filters.fields["prefecture"].choices = prefectures  # type: ignore[attr-defined]
    prefecture = filters.cleaned_data["prefecture"] if filters.is_valid() else filters.defaults["prefecture"]
    held = series_of(prefecture)
    own = {series.kind for series in held if series.level != AreaKind.JAPAN}
    context: dict[str, object] = {
        "filters": filters,
        "overview": _overview(held, prefecture) if held else None,
        "late": len([series for series in held if series.is_late]),
        "count": len(held),
        "absent": [kind.label for kind in NEEDED if kind not in own],
    }
    # Without a choice, the series that changes most often.
    usual = min(
        held, key=lambda s: (s.unit != Unit.WEEK, s.level == AreaKind.JAPAN, s.level != AreaKind.CENTRE), default=None
    )
    if chosen := next((series for series in held if series.key == request.GET.get("series")), usual):
        periods = chosen.recent_periods(PERIODS_SHOWN)
        states = presence(actor_of(request), prefecture, chosen, periods)
        context["by_area"] = _by_area(chosen, periods, states)
        context["late_areas"] = some([node.name for node, row in states.items() if "late" in row])
        context["chosen"] = Kind(chosen.kind).label
    return render_page(request, "imports/coverage.html", context)


def _overview(held: list[Series], prefecture: str) -> Table:
    columns = [
        Column("kind", _("Kind of data")),
        Column("source", pgettext("import", "Source")),
        Column("level", pgettext("coverage", "Level")),
        Column("periods", _("Period")),
        Column("state", _("Status")),
        Column("gaps", _("Missing in between")),
    ]
    rows = [
        {
            "kind": Cell(
                Kind(series.kind).label, url=f"?{urlencode({'prefecture': prefecture, 'series': series.key})}#by-area"
            ),
            "source": Source(series.source).label,
            "level": AreaKind(series.level).label,
            "periods": span_of(series.periods[0].label, series.periods[-1].label),
            "state": STATES["late"] if series.is_late else Cell(_("Up to date"), tone="good"),
            "gaps": some([period.label for period in series.gaps], 3),
        }
        for series in held
    ]
    return Table("held", _("What the registry holds"), columns, rows, [_("Choose a kind of data to see it by area.")])


def _by_area(series: Series, periods: list[Period], states: dict[Node, list[str | None]]) -> Table:
    is_weekly = series.unit == Unit.WEEK
    columns = [
        Column("area", _("Area")),
        *(
            Column(p.text, _("Week %(number)s") % {"number": int(p.text[-2:])} if is_weekly else p.label)
            for p in periods
        ),
    ]
    rows = [
        {"area": node.name, **{p.text: STATES[state] for p, state in zip(periods, row, strict=True) if state}}
        for node, row in states.items()
    ]
    span = span_of(periods[0].label, periods[-1].label)
    names = {"kind": Kind(series.kind).label, "source": Source(series.source).label}
    return Table("by-area", _("%(kind)s (%(source)s), by area") % names, columns, rows, [span])
