"""For each page: its filters, what it opens on, and the query that answers it."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms

from apps.areas.models import JAPAN, AreaKind
from apps.common.records import Kind
from apps.indicators.forms.base import OPENING_INDICATORS, READING, QuestionForm
from apps.indicators.measuring.catalogue import INDICATORS, SMR
from apps.indicators.measuring.indicator import Indicator
from apps.indicators.measuring.terms import REVISION_YEAR
from apps.indicators.queries.ages import AgeRates, rates_by_age
from apps.indicators.queries.answers import IndicatorQuery
from apps.indicators.queries.areas import Comparison, compare_areas
from apps.indicators.queries.available import levels_up_to
from apps.indicators.queries.causes import CauseEntry
from apps.indicators.queries.deaths import Deaths, count_deaths
from apps.indicators.queries.profile import Profile, profile_area
from apps.indicators.queries.scatter import Scatter, relate
from apps.indicators.queries.summary import Summary, summarise_areas, summarise_years
from apps.indicators.queries.trend import Trend, follow_area

Openings = Iterator[dict[str, Any]]
YEARS = ("first_year", "last_year")
AGES = ("first_age", "last_age")
POOLED_YEARS = 5  # for areas below a prefecture, whose single years are mostly chance


class AcrossAreasForm(QuestionForm):
    def opening_levels(self, kind: str) -> list[str]:
        if "level" in self.query:
            return [self.asked("level", AreaKind.MUNICIPALITY)]
        if self.query.get("within") == JAPAN:
            return [AreaKind.PREFECTURE]
        if kind == Kind.ANOMALIES:
            return [AreaKind.CENTRE, AreaKind.PREFECTURE]  # a town has too few
        local: list[str] = [
            level for level in (AreaKind.MUNICIPALITY, AreaKind.CENTRE) if self.available.has(kind, levels_up_to(level))
        ]
        return (local or [AreaKind.MUNICIPALITY]) if "within" in self.query else [*local, AreaKind.PREFECTURE]

    def opening_on(self, indicator: Indicator, level: str, cause: str, years: int = POOLED_YEARS) -> dict[str, Any]:
        is_national = level == AreaKind.PREFECTURE
        return {
            "level": level,
            "within": self.home,
            "anomaly": self.opening_anomaly(indicator),
            "reference": JAPAN if is_national else self.opening_reference(indicator.kind),
            **self.opening_years(indicator, cause, level, 1 if is_national else years),
        }

    def areas(self) -> tuple[str, str]:
        level = self.cleaned_data["level"]
        return JAPAN if level == AreaKind.PREFECTURE else self.cleaned_data["within"], level

    def is_relevant(self, name: str) -> bool:
        is_everywhere = self.data.get("level") in (AreaKind.PREFECTURE, AreaKind.GROUP)
        return not (name == "within" and is_everywhere) and super().is_relevant(name)


class MapForm(AcrossAreasForm):
    main: Sequence[str] = ("indicator", "cause", "anomaly", "sex", *YEARS, "level", "within")
    more: Sequence[str] = ("reference", *AGES, "standard", "limits", "significance", "estimator", "funnel", *READING)

    def openings(self) -> Openings:
        for indicator in self.opening_indicators():
            for level in self.opening_levels(indicator.kind):
                for cause in self.opening_causes(indicator, level):
                    yield {"indicator": indicator.key, "cause": cause, **self.opening_on(indicator, level, cause)}

    def ask(self, query: IndicatorQuery) -> Comparison:
        data = self.cleaned_data
        subject = self.subject(self.chosen_indicator(), data["cause"])
        return compare_areas(
            query, subject, *self.areas(), data.get("estimator", ""), data["funnel"] == "overdispersed"
        )


class SmrForm(MapForm):
    main = ("cause", "sex", *YEARS, "level", "within")
    more = ("reference", *AGES, "limits", "significance", "funnel", *READING)


class ScatterForm(AcrossAreasForm):
    main = ("x", "x_cause", "y", "y_cause", "sex", *YEARS, "level", "within")
    more = ("reference", *AGES, "standard", "significance", *READING)

    def openings(self) -> Openings:
        x = self.indicator(self.asked("x", "")) or INDICATORS["old-age-share"]
        y = self.opening_indicators("y")[0]
        for level in self.opening_levels(y.kind):
            for cause in self.opening_causes(y, level, "y_cause"):
                x_cause = cause or self.opening_causes(x, level, "x_cause")[0]
                yield {"x": x.key, "y": y.key, "x_cause": x_cause, "y_cause": cause, **self.opening_on(y, level, cause)}

    def ask(self, query: IndicatorQuery) -> Scatter:
        x, y = (self.subject(self.chosen_indicator(axis), self.cleaned_data[f"{axis}_cause"]) for axis in "xy")
        return relate(query, x, y, *self.areas())

    def is_relevant(self, name: str) -> bool:
        if name.endswith("_cause") and (indicator := self.indicator(self.data.get(name[0], ""))):
            return "cause" in indicator.options
        return super().is_relevant(name)


class SummaryForm(AcrossAreasForm):
    main = ("by", "area", *YEARS, "level", "within")
    pools_years = False

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.fields["by"].widget = forms.HiddenInput()

    def openings(self) -> Openings:
        indicator = INDICATORS["birth-rate" if self.available.has(Kind.BIRTHS) else "death-rate"]
        if self.query.get("by") == "year":
            years = self.opening_years(indicator, None, self.hierarchy[self.place].kind, None)
            yield {"area": self.home, "within": self.home, **years}
            return
        for level in self.opening_levels(indicator.kind):
            yield {"area": self.home, **self.opening_on(indicator, level, "", years=1)}

    def ask(self, query: IndicatorQuery) -> Summary:
        if self.cleaned_data["by"] == "year":
            return summarise_years(query, self.cleaned_data["area"])
        return summarise_areas(query, *self.areas())

    def is_relevant(self, name: str) -> bool:
        unused = ("level", "within") if self.data.get("by") == "year" else ("area",)
        return name not in unused and super().is_relevant(name)


class OneAreaForm(QuestionForm):
    """`years` is how many to open on; None for all."""

    years: int | None = POOLED_YEARS

    def openings(self) -> Openings:
        level = self.hierarchy[self.place].kind
        for indicator in self.opening_indicators():
            reference = self.opening_reference(indicator.kind)
            for cause in self.opening_causes(indicator, level):
                years = self.opening_years(indicator, cause, level, self.years)
                opening = {"indicator": indicator.key, "area": self.home, "cause": cause, "reference": reference}
                yield opening | years | {"anomaly": self.opening_anomaly(indicator)}


class TrendForm(OneAreaForm):
    main = ("area", "indicator", "cause", "anomaly", "sex", *YEARS)
    more = ("reference", *AGES, "standard", "limits", "significance", "joinpoints", "earlier_cause", *READING)
    years = None
    pools_years = False
    offers_smoothed = False

    def ask(self, query: IndicatorQuery) -> Trend:
        data = self.cleaned_data
        indicator = self.chosen_indicator()
        has_earlier = data["earlier_cause"] and "cause" in indicator.options
        earlier = self.subject(indicator, data["earlier_cause"]) if has_earlier else None
        joinpoints = int(data["joinpoints"]) if data["joinpoints"] else None
        return follow_area(query, self.subject(indicator, data["cause"]), data["area"], earlier, joinpoints)

    def is_relevant(self, name: str) -> bool:
        if name == "earlier_cause" and min(self.available.all_years(), default=REVISION_YEAR) >= REVISION_YEAR:
            return False
        return super().is_relevant(name)


class TrendPageForm(TrendForm):
    """The page opens on the adjusted rate. The API keeps the SMR as its default, which programs rely on.

    An SMR against each year's Japan rises wherever mortality merely falls more slowly than Japan's.
    """

    opens_on = ("adjusted-rate", *OPENING_INDICATORS)


class AgesForm(OneAreaForm):
    main = ("area", "cause", "sex", *YEARS)
    more = ("reference", "significance", *READING)

    def ask(self, query: IndicatorQuery) -> AgeRates:
        subject = self.subject(INDICATORS["cause-death-rate"], self.cleaned_data["cause"])
        return rates_by_age(query, subject, self.cleaned_data["area"])


class ProfileForm(OneAreaForm):
    main = ("area", "cause", "sex", *YEARS)
    more = ("reference", "standard", "significance", *READING)

    def ask(self, query: IndicatorQuery) -> Profile:
        area = self.cleaned_data["area"]
        adjusted = self.subject(INDICATORS["adjusted-rate"], self.cleaned_data["cause"])
        held = self.available.categories(Kind.DEATHS, levels_up_to(self.hierarchy[area].kind))
        return profile_area(query, self.tree, area, adjusted, held, self.own_indicators.values())


class DeathsForm(QuestionForm):
    main = ("area", "sex", *YEARS, "split", "classes", "causes")
    more = ("boundaries", "source")
    MOST_AT_FIRST = 30

    def openings(self) -> Openings:
        level = self.hierarchy[self.place].kind
        causes = self.available.categories(Kind.DEATHS, levels_up_to(level))
        if len(causes) > self.MOST_AT_FIRST:
            causes = [cause for cause in causes if len(self.tree.ancestors(cause)) <= 1][: self.MOST_AT_FIRST]
        first = next(iter(self.asked_causes() or causes), None)
        yield {"area": self.home, "causes": causes or [""], **self.opening_years(SMR, first, level, 1)}

    def asked_causes(self) -> list[str]:
        return [code for code in self.query.getlist("causes") if code in self.held_causes()]

    def ask(self, query: IndicatorQuery) -> Deaths:
        data = self.cleaned_data
        return count_deaths(
            query, self.tree, data["area"], data["causes"], data["sex"], by=data["split"], ages=data["classes"]
        )

    def is_relevant(self, name: str) -> bool:
        return name != "causes"  # the page draws them as a tree

    def cause_options(self) -> list[tuple[CauseEntry, bool, bool]]:
        """Each cause with whether it is chosen, and whether it has counts."""
        held, chosen = set(self.held_causes()), set(self["causes"].value())
        return [(entry, entry.code in chosen, entry.code in held) for entry in self.tree.entries(held)]
