"""The pages that answer a question."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _

from apps.accounts.actors import actor_of
from apps.areas.atlas import Atlas
from apps.common.ages import age_label
from apps.common.pages import errors_on, render_page
from apps.common.records import Kind
from apps.common.tables import Column, Table
from apps.indicators.display import charts, maps, sentences, tables
from apps.indicators.display import profile as profile_tables
from apps.indicators.display.deaths import deaths_sentence, deaths_table
from apps.indicators.display.links import Links
from apps.indicators.forms import pages as forms
from apps.indicators.forms.base import QuestionForm
from apps.indicators.measuring.catalogue import INDICATORS, SMOOTHED_SMR, SMR
from apps.indicators.measuring.terms import REVISION_YEAR, Row, Span
from apps.indicators.queries.ages import AgeRates
from apps.indicators.queries.answers import Answer
from apps.indicators.queries.areas import Comparison
from apps.indicators.queries.deaths import Deaths
from apps.indicators.queries.profile import Profile
from apps.indicators.queries.scatter import Scatter
from apps.indicators.queries.trend import Trend

Context = dict[str, Any]
View = Callable[[HttpRequest], HttpResponse]
ALL_YEARS = {"first_year": None, "last_year": None}


def result_page(name: str, form_class: type[QuestionForm]) -> Callable[[Callable[[Any, Any, Links], Context]], View]:
    """Makes a view of a function that turns the form's answer into what its template shows."""

    def decorate(present: Callable[[Any, Any, Links], Context]) -> View:
        def view(request: HttpRequest) -> HttpResponse:
            form, answer = form_class(request.GET, actor_of(request)), None
            with errors_on(form):
                answer = form.answer()
            context: Context = {"form": form, "answer": answer}
            if answer is not None:
                context |= present(form, answer, Links(form))
            if isinstance(answer, Answer) and answer.lacks_population:
                context["may_interpolate"] = form.cleaned_data["population"] == "reported"
            return render_page(request, f"indicators/{name}.html", context)

        return view

    return decorate


def _titled(title: object, place: str, span: Span) -> str:
    return _("%(title)s: %(place)s, %(period)s") % {"title": title, "place": place, "period": span.label}


def _reference_name(form: QuestionForm, answer: Answer) -> str:
    return form.hierarchy.name(answer.reference or "")


def _tabs(current: str, keys: list[str], page: str, links: Links) -> list[tuple[object, str, bool]]:
    return [(INDICATORS[key].name, links.to(page, indicator=key), key == current) for key in keys if current in keys]


@result_page("map", forms.MapForm)
def map_page(form: forms.MapForm, answer: Comparison, links: Links) -> Context:
    indicator, reference = answer.subject.indicator, _reference_name(form, answer)

    def link(row: Row) -> str:
        if "cause" in indicator.options:
            return links.to("profile", area=row.area)
        return links.to("trend", area=row.area, **ALL_YEARS)

    title = _titled(answer.subject.title, form.hierarchy.name(form.areas()[0]), answer.span)
    listed = [*filter(None, [answer.whole]), *answer.rows]
    rows = [(tables.area_cells(row, link), row) for row in listed]
    return {
        "finding": sentences.comparison_sentence(answer, reference),
        "tabs": _tabs(indicator.key, [SMR.key, SMOOTHED_SMR.key], "map", links),
        "map": maps.indicator_map(answer, title, Atlas(form.hierarchy, answer.day), link),
        "funnel": maps.funnel_plot(answer, title, link),
        "ranked": maps.ranked_plot(answer, link),
        "table": tables.measured_table("areas", title, tables.area_columns(), rows, reference, answer.notes),
    }


def _yearly_table(title: str, rows: Sequence[Row], reference: str, notes: Sequence[str]) -> Table:
    labelled = [({"year": row.span.label}, row) for row in rows]
    return tables.measured_table("years", title, [Column("year", _("Year"))], labelled, reference, notes)


@result_page("trend", forms.TrendForm)
def trend_page(form: forms.TrendForm, answer: Trend, links: Links) -> Context:
    reference = _reference_name(form, answer)
    title = _titled(answer.subject.title, form.hierarchy.name(answer.area), answer.span)
    return {
        "finding": sentences.trend_sentence(answer.rows, answer.tests, reference),
        "tabs": _tabs(answer.subject.indicator.key, [SMR.key, "adjusted-rate", "cause-death-rate"], "trend", links),
        "chart": charts.trend_chart(title, answer.rows, reference, answer.break_year),
        "table": _yearly_table(title, answer.rows, reference, answer.notes),
        "tests": tables.tests_table(answer),
        "area_url": links.to("profile", **ALL_YEARS),
    }


@result_page("summary", forms.SummaryForm)
def summary_page(form: forms.SummaryForm, answer: Answer, links: Links) -> Context:
    by_year = form.cleaned_data["by"] == "year"
    place = form.hierarchy.name(form.cleaned_data["area"] if by_year else form.areas()[0])
    title = _titled(_("Summary of vital statistics"), place, answer.span)

    def link(row: Row) -> str:
        return links.to("summary", by="year", area=row.area, **ALL_YEARS)

    return {
        "finding": sentences.summary_sentence(answer, by_year=by_year),
        "tabs": [
            (_("Areas in one period"), links.to("summary", by="area", level=None, **ALL_YEARS), not by_year),
            (_("Years of one area"), links.to("summary", by="year", **ALL_YEARS), by_year),
        ],
        "table": tables.summary_table(answer, title, link, by_year=by_year),
    }


@result_page("scatter", forms.ScatterForm)
def scatter_page(form: forms.ScatterForm, answer: Scatter, links: Links) -> Context:
    def link(row: Row) -> str:
        return links.to("profile", area=row.area)

    pair = _("%(y)s against %(x)s") % {"x": answer.x.title, "y": answer.y.title}
    return {
        "finding": sentences.scatter_sentence(answer),
        "chart": charts.scatter_chart(answer, _titled(pair, form.hierarchy.name(form.areas()[0]), answer.span), link),
        "correlation": tables.correlation_table(answer),
        "table": tables.scatter_table(answer, link),
    }


@result_page("ages", forms.AgesForm)
def ages_page(form: forms.AgesForm, answer: AgeRates, links: Links) -> Context:
    reference, place = _reference_name(form, answer), form.hierarchy.name(answer.area)
    context: Context = {"finding": sentences.ages_sentence(answer, reference), "area_url": links.to("profile")}
    death_rates = answer.subject.titled(_("Death rates by age"))
    for kind, name in ((Kind.DEATHS, death_rates), (Kind.BIRTHS, INDICATORS["age-birth-rate"].name)):
        if rows := answer.of_kind(kind):
            title, first = _titled(name, place, answer.span), [Column("ages", _("Age class"))]
            labelled = [({"ages": age_label(row.subject.ages)}, row) for row in rows]
            context[kind.value] = {
                "chart": charts.age_chart(title, rows, reference, logarithmic=kind == Kind.DEATHS),
                "table": tables.measured_table(kind.value, title, first, labelled, reference, answer.notes),
            }
    if answer.life_table:
        name = replace(answer.subject, category_name="").titled(_("Life table"))
        context["life_table"] = tables.life_table(answer, _titled(name, place, answer.span))
    return context


@result_page("deaths", forms.DeathsForm)
def deaths_page(form: forms.DeathsForm, answer: Deaths, links: Links) -> Context:
    return {"finding": deaths_sentence(answer), "table": deaths_table(answer, form.hierarchy.name(answer.area))}


@result_page("profile", forms.ProfileForm)
def profile_page(form: forms.ProfileForm, answer: Profile, links: Links) -> Context:
    hierarchy, reference = form.hierarchy, _reference_name(form, answer)
    place = hierarchy.name(answer.area)

    def of_cause(row: Row) -> str:
        return links.to("profile", cause=row.subject.category)

    def over_time(row: Row) -> str:
        subject = row.subject
        return links.to("trend", indicator=subject.indicator.key, cause=subject.category, sex=subject.sex, **ALL_YEARS)

    context: Context = {
        "place": place,
        "finding": sentences.row_sentence(answer.focus, reference),
        "findings": sentences.profile_findings(answer, reference, hierarchy.name(next(iter(answer.comparisons), ""))),
        "smr_chart": charts.cause_chart(_titled(_("SMRs by cause"), place, answer.span), answer.smrs, of_cause),
        "smrs": profile_tables.smr_table(answer, reference, of_cause),
        "key": profile_tables.key_table(answer, hierarchy, over_time),
        "leading": profile_tables.leading_table(answer),
        "trend_url": links.to("trend", **ALL_YEARS),
        "ages_url": links.to("ages"),
        "map_url": links.to("map", **profile_tables.map_around(answer.area, hierarchy)),
    }
    if answer.pyramid:
        title = _titled(_("Population pyramid"), place, answer.pyramid[0].span)
        context["pyramid"] = charts.pyramid_chart(title, answer.pyramid, profile_tables.pyramid_table(answer, title))
    if answer.trend:
        years = Span(answer.trend[0].span.first, answer.span.last)
        title = _titled(answer.trend[0].subject.title, place, years)
        table = _yearly_table(title, answer.trend, reference, answer.notes[1:])
        context["trend"] = charts.trend_chart(
            title, answer.trend, reference, REVISION_YEAR if years.crosses_revision else None, table
        )
    return context
