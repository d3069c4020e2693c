"""The pages that answer a question: a form, the document of its answer, and links to other views of it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import AreaKind
from apps.common.pages import errors_on
from apps.documents.blocks import Document
from apps.documents.pages import render_document
from apps.indicators.display.links import ALL_YEARS, Links
from apps.indicators.documents import across_areas, one_area
from apps.indicators.documents.profile import profile_document
from apps.indicators.forms import pages as forms
from apps.indicators.forms.base import QuestionForm
from apps.indicators.measuring.catalogue import EXPECTANCIES, INDICATORS
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.areas import Comparison
from apps.indicators.queries.profile import Profile
from apps.indicators.queries.summary import Summary
from apps.indicators.queries.trend import Trend

Context = dict[str, Any]

# Indicators that answer the same question in different ways, and so are tabs of each other.
EXPECTANCY_TABS = tuple(indicator.key for indicator in EXPECTANCIES)
MAP_TABS = [("smr", "smoothed-smr", "spatial-smr"), EXPECTANCY_TABS]
TREND_TABS = [("adjusted-rate", "smr", "cause-death-rate"), EXPECTANCY_TABS]


class Tab(NamedTuple):
    name: object
    url: str
    is_current: bool


def result_page(
    name: str,
    form_class: type[QuestionForm],
    write_document: Callable[[Any, Links], Document],
    navigation: Callable[[Any, Links], Context] | None = None,
) -> Callable[[HttpRequest], HttpResponse]:
    """The view of one kind of question. `navigation` gives its tabs and buttons."""

    def view(request: HttpRequest) -> HttpResponse:
        form = form_class(request.GET)
        answer, document = None, None
        with errors_on(form):
            answer = form.answer(tries_middle_year=True)
        context: Context = {"form": form, "answer": answer}
        if answer is not None:
            links = Links(form.cleaned_data)
            document = write_document(answer, links)
            if navigation:
                context |= navigation(answer, links)
        if isinstance(answer, Answer) and answer.lacks_population:
            context["may_interpolate"] = form.cleaned_data["population"] == "reported"
            context["may_take_middle_year"] = form.may_take_middle_year(answer)
        return render_document(request, f"indicators/{name}.html", document, context)

    return view


def _indicator_tabs(current: str, families: list, page: str, links: Links) -> list[Tab]:
    for keys in families:
        if current in keys:
            return [Tab(INDICATORS[key].name, links.to(page, indicator=key), key == current) for key in keys]
    return []


def _around_map(answer: Comparison, links: Links) -> Context:
    return {"tabs": _indicator_tabs(answer.subject.indicator.key, MAP_TABS, "map", links)}


def _around_trend(answer: Trend, links: Links) -> Context:
    tabs = _indicator_tabs(answer.subject.indicator.key, TREND_TABS, "trend", links)
    return {"tabs": tabs, "area_url": links.to("profile", **ALL_YEARS)}


def _around_summary(answer: Summary, links: Links) -> Context:
    by_area = Tab(_("Areas in one period"), links.to("summary", by="area", level=None, **ALL_YEARS), not answer.by_year)
    by_year = Tab(_("Years of one area"), links.to("summary", by="year", **ALL_YEARS), answer.by_year)
    return {"tabs": [by_area, by_year]}


def _around_ages(answer: AgeRates, links: Links) -> Context:
    return {"area_url": links.to("profile")}


def _around_profile(answer: Profile, links: Links) -> Context:
    hierarchy = load_hierarchy()
    kind = hierarchy[answer.area].kind
    level = AreaKind.PREFECTURE if kind == AreaKind.JAPAN else kind
    return {
        "trend_url": links.to("trend", **ALL_YEARS),
        "ages_url": links.to("ages"),
        "map_url": links.to("map", level=level, within=hierarchy.prefecture_of(answer.area)),
    }


map_page = result_page("map", forms.MapForm, across_areas.map_document, _around_map)
summary_page = result_page("summary", forms.SummaryForm, across_areas.summary_document, _around_summary)
scatter_page = result_page("scatter", forms.ScatterForm, across_areas.scatter_document)
trend_page = result_page("trend", forms.TrendPageForm, one_area.trend_document, _around_trend)
ages_page = result_page("ages", forms.AgesForm, one_area.ages_document, _around_ages)
deaths_page = result_page("deaths", forms.DeathsForm, one_area.deaths_document)
profile_page = result_page("profile", forms.ProfileForm, profile_document, _around_profile)
