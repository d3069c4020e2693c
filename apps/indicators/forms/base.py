"""The filters that the pages share. What the address leaves out is chosen from what the registry holds."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from typing import Any, cast

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext as _

from apps.areas.hierarchy import load_hierarchy
from apps.areas.models import JAPAN, AreaKind, home_prefecture
from apps.common.ages import OPEN_END, AgeClass
from apps.common.forms import FoldingForm
from apps.common.pages import FilterForm
from apps.common.records import Kind
from apps.common.text import Text
from apps.indicators.forms import choices
from apps.indicators.forms.fields import FIELDS, OPTION_FIELDS, indicator_choices
from apps.indicators.measuring.catalogue import INDICATORS, SMR
from apps.indicators.measuring.indicator import Indicator, Subject
from apps.indicators.measuring.own import own_indicators
from apps.indicators.measuring.reader import ReadOptions
from apps.indicators.measuring.references import reference_area
from apps.indicators.measuring.terms import USUAL_SIGNIFICANCE, Span, Standard
from apps.indicators.queries.answers import IndicatorQuery
from apps.indicators.queries.available import AvailableData, levels_up_to
from apps.indicators.queries.causes import CauseTree
from apps.indicators.queries.standards import standards
from apps.registry.anomalies.models import ALL_ANOMALIES
from apps.registry.causes import CANCER

MOST_YEARS = 60
HEALTHY_LIFE_YEARS = 3  # as health plans pool them
OPENING_INDICATORS = ("smr", "death-rate", "birth-rate", "population")
READING = ("boundaries", "population", "source", "population_source")


class QuestionForm(FoldingForm, FilterForm):
    """`main` and `more` name its fields in FIELDS; `more` are folded away on the page."""

    main: Sequence[str] = ()
    more: Sequence[str] = READING
    opens_on: Sequence[str] = OPENING_INDICATORS
    offers_smoothed = True
    pools_years = True
    use_required_attribute = False

    def __init__(self, query: QueryDict) -> None:
        super().__init__(query)
        self.fields = {name: deepcopy(FIELDS[name]) for name in (*self.main, *self.more)}
        self.hierarchy = load_hierarchy()
        self.home = home_prefecture() or JAPAN
        place = query.get("area") or query.get("within") or self.home
        self.place = place if place in self.hierarchy else self.home
        self.region = self.hierarchy.common_prefecture_of(self.place) or self.home
        self.available = AvailableData(self.hierarchy, {self.home, self.region})
        if "standard" in self.fields:
            cast(forms.ChoiceField, self.fields["standard"]).choices = [
                (s.key, s.name) for s in self.standards.values()
            ]
        for name in self.fields.keys() & {"indicator", "x", "y"}:
            offered = indicator_choices(self.own_indicators.values(), with_smoothed=self.offers_smoothed)
            cast(forms.ChoiceField, self.fields[name]).choices = offered

    @cached_property
    def own_indicators(self) -> dict[str, Indicator]:
        return own_indicators()

    def indicator(self, key: str) -> Indicator | None:
        return INDICATORS.get(key) or self.own_indicators.get(key)

    def chosen_indicator(self, name: str = "indicator") -> Indicator:
        """That of a valid form; the SMR on a page that offers no choice."""
        return self.indicator(self.cleaned_data.get(name, SMR.key)) or SMR

    @cached_property
    def tree(self) -> CauseTree:
        return CauseTree()

    @cached_property
    def standards(self) -> dict[str, Standard]:
        return standards()

    def held_causes(self) -> list[str]:
        """Those that only Japan has are offered only for Japan."""
        widest = AreaKind.JAPAN if self.query.get("area") == JAPAN else AreaKind.PREFECTURE
        return self.available.categories(Kind.DEATHS, levels_up_to(widest))

    @abstractmethod
    def openings(self) -> Iterator[dict[str, Any]]:
        """Defaults to try in turn, the most telling first."""

    @abstractmethod
    def ask(self, query: IndicatorQuery) -> Any: ...

    def answer(self, *, tries_middle_year: bool = False) -> Any:
        """The answer under the first defaults that give any value, or None if the form is invalid.

        The ministry pools towns' deaths over five years, for which an office often has one population only.
        `tries_middle_year` then takes that of the middle year, unless the address says what to do.
        """
        tried: list[tuple[dict[str, Any], Any]] = []
        for opening in self.openings():
            defaults = {name: value for name, value in opening.items() if name not in self.query}
            if any(defaults == earlier for earlier, _answer in tried):
                continue
            if not self._open_on(defaults):
                return None
            tried.append((defaults, answer := self.ask(self.indicator_query())))
            if answer.has_values:
                return answer
            if tries_middle_year and "population" not in self.query and self.may_take_middle_year(answer):
                self._open_on(defaults | {"population": "middle-year"})
                if (estimated := self.ask(self.indicator_query())).has_values:
                    return estimated
        self._open_on(tried[0][0])
        return tried[0][1]

    def may_take_middle_year(self, answer: Any) -> bool:
        data = self.cleaned_data
        is_pooled = self.pools_years and data["first_year"] < data["last_year"]
        return is_pooled and data.get("population") != "middle-year" and getattr(answer, "lacks_population", False)

    def _open_on(self, defaults: dict[str, Any]) -> bool:
        self.defaults = defaults
        self.full_clean()
        return self.is_valid()

    def asked(self, name: str, default: Any) -> Any:
        """The address's value if it is valid, for the defaults that depend on it."""
        try:
            return self.fields[name].clean(self.query[name])
        except (KeyError, forms.ValidationError):
            return default

    def opening_indicators(self, name: str = "indicator") -> list[Indicator]:
        """A page that offers no choice is about deaths by age, as the SMR is."""
        if name in self.query or name not in self.fields:
            return [self.indicator(self.asked(name, SMR.key)) or SMR]
        usual = [INDICATORS[key] for key in self.opens_on]
        return [indicator for indicator in usual if self.available.has(indicator.kind)] or [SMR]

    def opening_causes(self, indicator: Indicator, level: str, name: str = "cause") -> list[str]:
        if "cause" not in indicator.options:
            return [""]
        if name in self.query:
            return [self.asked(name, "")]
        held = self.available.categories(Kind.DEATHS, levels_up_to(level))
        return [cause for cause in ("", CANCER) if cause in held] or held[:1] or [""]

    def opening_anomaly(self, indicator: Indicator) -> str:
        """All anomalies together, under whichever category the registry has them."""
        if "anomaly" not in indicator.options:
            return ""
        held = self.available.anomalies
        return ALL_ANOMALIES if ALL_ANOMALIES in held else next(iter(held), "")

    def opening_years(self, indicator: Indicator, cause: str | None, level: str, length: int | None) -> dict[str, int]:
        """With only the last year given, as many years before it as would have been taken."""
        category = indicator.category or (cause if indicator.kind == Kind.DEATHS else None)
        if length and indicator.kind == Kind.CARE_CERTIFIED:
            length = min(length, HEALTHY_LIFE_YEARS)
        if length and indicator.kind == Kind.OFFICE_COUNTS and indicator.is_percentage:
            length = 1  # a check-up rate has enough people in one year, and is reported so
        span = self.available.latest(indicator, category, level, length)
        last = self.asked("last_year", max(span.last, self.asked("first_year", span.last)))
        first = min(span.first, last) if length is None else last - (span.last - span.first)
        return {"first_year": first, "last_year": last}

    def opening_reference(self, kind: str) -> str:
        """Japan, unless the counts are plainly one prefecture's alone."""
        if self.available.has(kind, [AreaKind.JAPAN]):
            return JAPAN
        # Case records are always the prefecture's own.
        is_local = kind == Kind.ANOMALIES or self.available.has(kind, levels_up_to(AreaKind.CENTRE))
        return self.region if is_local else JAPAN

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        for name in ("area", "within", "reference"):
            code = data.get(name) or JAPAN
            node = self.hierarchy.nodes.get(reference_area(code, self.hierarchy) if name == "reference" else code)
            if node is None or node.kind == AreaKind.SITE:
                self.add_error(name, _("There is no area with the code “%(code)s”.") % {"code": data[name]})
        if (first := data.get("first_year")) and (last := data.get("last_year")):
            if first > last:
                self.add_error("last_year", _("The last year is before the first."))
            elif last - first >= MOST_YEARS:
                self.add_error("last_year", _("Choose at most %(years)d years.") % {"years": MOST_YEARS})
        if data.get("last_age") is not None and data["last_age"] < (data.get("first_age") or 0):
            self.add_error("last_age", _("The last age is below the first."))
        return data

    def indicator_query(self) -> IndicatorQuery:
        data = self.cleaned_data
        options = ReadOptions(
            data["source"] or None,
            data.get("population_source") or None,
            data["boundaries"],
            data.get("population", "reported"),
        )
        span = Span(data["first_year"], data["last_year"])
        return IndicatorQuery(self.hierarchy, span, options, data.get("reference"))

    def subject(self, indicator: Indicator, cause: str = "") -> Subject:
        """With only those choices that the indicator heeds."""
        heeded = {name for option in indicator.options for name in OPTION_FIELDS[option]}
        data = {name: value for name, value in self.cleaned_data.items() if name in heeded}
        subject = Subject(
            indicator,
            category=indicator.category,
            sex=data.get("sex", ""),
            ages=indicator.ages,
            limits=data.get("limits", "exact"),
            significance=float(self.cleaned_data.get("significance", USUAL_SIGNIFICANCE)),
        )
        if "cause" in indicator.options:
            subject = replace(subject, category=cause, category_name=self.tree.name(cause))
        elif anomaly := data.get("anomaly"):
            subject = replace(subject, category=anomaly, category_name=self.available.anomalies.get(anomaly, anomaly))
        if "ages" in indicator.options:
            last_age = data.get("last_age")
            subject = replace(
                subject, ages=AgeClass(data.get("first_age") or 0, OPEN_END if last_age is None else last_age + 1)
            )
        if "standard" in data:
            subject = replace(subject, standard=self.standards[data["standard"]])
        return subject

    def is_relevant(self, name: str) -> bool:
        """A page offers only the options of the indicator that it shows."""
        indicator = self.indicator(self.data.get("indicator", ""))
        owners = [option for option, names in OPTION_FIELDS.items() if name in names]
        return indicator is None or not owners or owners[0] in indicator.options

    def main_fields(self) -> list[forms.BoundField]:
        return self.shown_fields(self.main)

    def fold_groups(self) -> list[tuple[Text, Sequence[str]]]:
        return [(_("More options"), self.more)]

    def is_at_default(self, name: str) -> bool:
        if name == "reference":
            return self.query.get(name, "") in ("", self.opening_reference(Kind.DEATHS))
        return self.data.get(name, "") in ("", str(self.fields[name].initial))

    def shown_fields(self, names: Iterable[str]) -> list[forms.BoundField]:
        shown = [name for name in names if self.is_relevant(name) or name in self.errors]
        context = choices.ChoiceContext(
            hierarchy=self.hierarchy,
            home=self.home,
            region=self.region,
            available=self.available,
            tree=self.tree,
            causes=self.held_causes(),
            with_former_areas=self.data.get("boundaries") == "then",
        )
        for name in shown:
            offered = choices.offered(context, name, self.data.get(name, ""))
            if offered is not None:
                self.fields[name].widget.choices = offered
        return [self[name] for name in shown]
