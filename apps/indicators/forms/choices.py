"""What the lists of a page offer. Any valid value may come in the address; it is then added to its list."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from apps.areas.hierarchy import Hierarchy, Node
from apps.areas.models import JAPAN, AreaKind
from apps.common.records import Kind, Source
from apps.indicators.measuring.terms import REVISION_YEAR, Span
from apps.registry.queries import category_names

if TYPE_CHECKING:
    from apps.indicators.forms.base import QuestionForm

Choices = list[tuple[Any, Any]]


def offered(form: "QuestionForm", name: str) -> Choices | None:
    """None for a field whose list is fixed."""
    if name not in LISTS:
        return None
    options = LISTS[name](form)
    flat = [pair for option in options for pair in (option[1] if isinstance(option[1], list) else [option])]
    current = form.data.get(name, "")
    if current and current not in {str(value) for value, _label in flat}:
        label = form.tree.name(current) if name.endswith("cause") else form.hierarchy.name(current)
        options.insert(0, (current, label))
    return options


def _named(nodes: list[Node]) -> Choices:
    return [(node.code, node.name) for node in sorted(nodes)]


def _large_areas(form: "QuestionForm") -> tuple[Choices, Choices]:
    """Those to put first, and the other prefectures."""
    hierarchy = form.hierarchy
    centres = [node for node in hierarchy.children(form.region, AreaKind.CENTRE) if _is_offered(form, node)]
    groups = [node for node in hierarchy.nodes.values() if node.kind == AreaKind.GROUP]
    near: Choices = [(code, hierarchy.name(code)) for code in dict.fromkeys([JAPAN, form.home, form.region])]
    near += [
        (str(kind.label), _named(nodes))
        for kind, nodes in ((AreaKind.CENTRE, centres), (AreaKind.GROUP, groups))
        if nodes
    ]
    others = [
        node for node in hierarchy.children(JAPAN, AreaKind.PREFECTURE) if node.code not in (form.home, form.region)
    ]
    return near, [(_("Other prefectures"), _named(others))]


def _is_offered(form: "QuestionForm", node: Node) -> bool:
    return form.data.get("boundaries") == "then" or node.exists_on(form.hierarchy.today)


def towns(hierarchy: Hierarchy, prefecture: str) -> list[Node]:
    """Municipalities and their wards, former ones too."""
    found = hierarchy.children(prefecture, AreaKind.MUNICIPALITY)
    return sorted([*found, *(ward for town in found for ward in hierarchy.children(town.code, AreaKind.WARD))])


def _areas(form: "QuestionForm") -> Choices:
    near, others = _large_areas(form)
    small = [node for node in towns(form.hierarchy, form.region) if _is_offered(form, node)]
    return [*near, (str(AreaKind.MUNICIPALITY.label), _named(small)), *others]


def _containers(form: "QuestionForm") -> Choices:
    near, others = _large_areas(form)
    return near + others


def _causes(form: "QuestionForm") -> Choices:
    held = {"", *form.held_causes()}
    depth = {code: sum(up in held for up in form.tree.ancestors(code)[:-1]) for code in held}
    return [(code, "　" * depth[code] + form.tree.name(code)) for code in form.tree.in_order(held)]


def _anomalies(form: "QuestionForm") -> Choices:
    names = category_names(Kind.ANOMALIES)
    held = [code for code in form.held.categories(Kind.ANOMALIES) if code]
    return [("", _("All anomalies")), *((code, names.get(code, code)) for code in held)]


def _years(form: "QuestionForm") -> Choices:
    return [(year, Span(year, year).label) for year in reversed(form.held.all_years())]


def _sources(of_population: bool) -> Callable[["QuestionForm"], Choices]:
    def held(form: "QuestionForm") -> Choices:
        keys = form.held.sources(of_population=of_population)
        return [("", _("The most complete")), *((key, label) for key, label in Source.choices if key in keys)]

    return held


def reaches_before_revision(form: "QuestionForm") -> bool:
    return min(form.held.all_years(), default=REVISION_YEAR) < REVISION_YEAR


LISTS: dict[str, Callable[["QuestionForm"], Choices]] = {
    "area": _areas,
    "reference": _areas,
    "within": _containers,
    "cause": _causes,
    "x_cause": _causes,
    "y_cause": _causes,
    "earlier_cause": lambda form: [("", _("The same")), *_causes(form)[1:]],
    "anomaly": _anomalies,
    "first_year": _years,
    "last_year": _years,
    "first_age": lambda form: [("", 0), *((age, age) for age in (1, *range(5, 101, 5)))],
    "last_age": lambda form: [("", _("No upper limit")), *((age, age) for age in (0, *range(4, 100, 5)))],
    "source": _sources(of_population=False),
    "population_source": _sources(of_population=True),
}
