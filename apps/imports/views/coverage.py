from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.actors import actor_of
from apps.areas.models import AreaKind
from apps.common.pages import render_page
from apps.common.periods import Unit
from apps.common.records import Kind
from apps.common.text import comma_list
from apps.imports.display.tables import presence_table, series_table
from apps.imports.forms.coverage import CoverageFilter
from apps.imports.queries import presence, series_of

PERIODS_SHOWN = 10
NEEDED = [Kind.POPULATION, Kind.BIRTHS, Kind.DEATHS, Kind.REPORTS]


@require_safe
def coverage(request: HttpRequest) -> HttpResponse:
    filters = CoverageFilter(request.GET)
    prefecture = filters.cleaned_data["prefecture"] if filters.is_valid() else filters.defaults["prefecture"]
    held = series_of(prefecture)
    own = {series.kind for series in held if series.level != AreaKind.JAPAN}
    context: dict[str, object] = {
        "filters": filters,
        "overview": series_table(held, prefecture) if held else None,
        "late": len([series for series in held if series.is_late]),
        "count": len(held),
        "absent": comma_list(kind.label for kind in NEEDED if kind not in own),
    }
    # Without a choice, the series that changes most often.
    usual = min(
        held, key=lambda s: (s.unit != Unit.WEEK, s.level == AreaKind.JAPAN, s.level != AreaKind.CENTRE), default=None
    )
    if chosen := next((series for series in held if series.key == request.GET.get("series")), usual):
        periods = chosen.recent_periods(PERIODS_SHOWN)
        states = presence(actor_of(request), prefecture, chosen, periods)
        context["by_area"] = presence_table(chosen, periods, states)
        context["late_areas"] = comma_list([node.name for node, row in states.items() if "late" in row], 8, areas=True)
        context["chosen"] = Kind(chosen.kind).label
    return render_page(request, "imports/coverage.html", context)
