"""For each page: its filters, what it opens on, and the query that answers it."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.areas.models import JAPAN, AreaKind
from apps.common.records import Kind
from apps.indicators.forms import choices
from apps.indicators.forms.base import READING, QuestionForm
from apps.indicators.forms.fields import indicator_field
from apps.indicators.measuring.catalogue import INDICATORS, SMOOTHED_SMR, SMR
from apps.indicators.measuring.terms import Indicator
from apps.indicators.queries.ages import AgeRates, rates_by_age
from apps.indicators.queries.answers import Answer, Asking
from apps.indicators.queries.areas import Comparison, compare_areas
from apps.indicators.queries.causes import CauseEntry
from apps.indicators.queries.deaths import Deaths, count_deaths
from apps.indicators.queries.held import levels_up_to
from apps.indicators.queries.profile import Profile, profile_area
from apps.indicators.queries.scatter import Scatter, relate
from apps.indicators.queries.summary import summarise_areas, summarise_years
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
        local: list[str] = [
            level for level in (AreaKind.MUNICIPALITY, AreaKind.CENTRE) if self.held.has(kind, levels_up_to(level))
        ]
        return (local or [AreaKind.MUNICIPALITY]) if "within" in self.query else [*local, AreaKind.PREFECTURE]

    def opening_on(self, indicator: Indicator, level: str, cause: str, years: int = POOLED_YEARS) -> dict[str, Any]:
        is_national = level == AreaKind.PREFECTURE
        return {
            "level": level,
            "within": self.home,
            "reference": JAPAN if is_national else self.opening_reference(indicator.kind),
            **self.opening_years(indicator.kind, cause, level, 1 if is_national else years),
        }

    def areas(self) -> tuple[str, str]:
        level = self.cleaned_data["level"]
        return JAPAN if level == AreaKind.PREFECTURE else self.cleaned_data["within"], level

    def is_relevant(self, name: str) -> bool:
        is_everywhere = self.data.get("level") in (AreaKind.PREFECTURE, AreaKind.GROUP)
        return not (name == "within" and is_everywhere) and super().is_relevant(name)


class MapForm(AcrossAreasForm):
    main: Sequence[str] = ("indicator", "cause", "anomaly", "sex", *YEARS, "level", "within")
    more: Sequence[str] = ("reference", *AGES, "standard", "limits", "estimator", *READING)

    def openings(self) -> Openings:
        for indicator in self.opening_indicators():
            for level in self.opening_levels(indicator.kind):
                for cause in self.opening_causes(indicator, level):
                    yield {"indicator": indicator.key, "cause": cause, **self.opening_on(indicator, level, cause)}

    def ask(self, asking: Asking) -> Comparison:
        data = self.cleaned_data
        subject = self.subject(INDICATORS[data.get("indicator", SMR.key)], data["cause"])
        return compare_areas(asking, [subject], *self.areas(), data.get("estimator", ""))[0]


class SmrForm(MapForm):
    main = ("cause", "sex", *YEARS, "level", "within")
    more = ("reference", *AGES, "limits", *READING)


class ScatterForm(AcrossAreasForm):
    main = ("x", "x_cause", "y", "y_cause", "sex", *YEARS, "level", "within")
    more = ("reference", *AGES, "standard", *READING)

    def openings(self) -> Openings:
        x, y = INDICATORS[self.asked("x", "old-age-share")], self.opening_indicators("y")[0]
        for level in self.opening_levels(y.kind):
            for cause in self.opening_causes(y, level, "y_cause"):
                x_cause = cause or self.opening_causes(x, level, "x_cause")[0]
                yield {"x": x.key, "y": y.key, "x_cause": x_cause, "y_cause": cause, **self.opening_on(y, level, cause)}

    def ask(self, asking: Asking) -> Scatter:
        x, y = (self.subject(INDICATORS[self.cleaned_data[axis]], self.cleaned_data[f"{axis}_cause"]) for axis in "xy")
        return relate(asking, x, y, *self.areas())

    def is_relevant(self, name: str) -> bool:
        if name.endswith("_cause") and (indicator := INDICATORS.get(self.data.get(name[0], ""))):
            return "cause" in indicator.options
        return super().is_relevant(name)


class SummaryForm(AcrossAreasForm):
    main = ("by", "area", *YEARS, "level", "within")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.fields["by"].widget = forms.HiddenInput()

    def openings(self) -> Openings:
        indicator = INDICATORS["birth-rate" if self.held.has(Kind.BIRTHS) else "death-rate"]
        if self.query.get("by") == "year":
            years = self.opening_years(indicator.kind, None, self.hierarchy[self.place].kind, None)
            yield {"area": self.home, "within": self.home, **years}
            return
        for level in self.opening_levels(indicator.kind):
            yield {"area": self.home, **self.opening_on(indicator, level, "", years=1)}

    def ask(self, asking: Asking) -> Answer:
        if self.cleaned_data["by"] == "year":
            return summarise_years(asking, self.cleaned_data["area"])
        return summarise_areas(asking, *self.areas())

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
                years = self.opening_years(indicator.kind, cause, level, self.years)
                yield {"indicator": indicator.key, "area": self.home, "cause": cause, "reference": reference, **years}


class TrendForm(OneAreaForm):
    main = ("area", "indicator", "cause", "anomaly", "sex", *YEARS)
    more = ("reference", *AGES, "standard", "limits", "earlier_cause", *READING)
    years = None

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.fields["indicator"] = indicator_field(_("Indicator"), without=SMOOTHED_SMR)  # it needs many areas

    def ask(self, asking: Asking) -> Trend:
        data = self.cleaned_data
        indicator = INDICATORS[data["indicator"]]
        has_earlier = data["earlier_cause"] and "cause" in indicator.options
        earlier = self.subject(indicator, data["earlier_cause"]) if has_earlier else None
        return follow_area(asking, self.subject(indicator, data["cause"]), data["area"], earlier)

    def is_relevant(self, name: str) -> bool:
        return super().is_relevant(name) and (name != "earlier_cause" or choices.reaches_before_revision(self))


class AgesForm(OneAreaForm):
    main = ("area", "cause", "sex", *YEARS)
    more = ("reference", *READING)

    def ask(self, asking: Asking) -> AgeRates:
        subject = self.subject(INDICATORS["cause-death-rate"], self.cleaned_data["cause"])
        return rates_by_age(asking, subject, self.cleaned_data["area"])


class ProfileForm(OneAreaForm):
    main = ("area", "cause", "sex", *YEARS)
    more = ("reference", "standard", *READING)

    def ask(self, asking: Asking) -> Profile:
        area = self.cleaned_data["area"]
        adjusted = self.subject(INDICATORS["adjusted-rate"], self.cleaned_data["cause"])
        held = self.held.categories(Kind.DEATHS, levels_up_to(self.hierarchy[area].kind))
        return profile_area(asking, self.tree, area, adjusted, held)


class DeathsForm(QuestionForm):
    main = ("area", "sex", *YEARS, "split", "classes", "causes")
    more = ("boundaries", "source")
    MOST_AT_FIRST = 30

    def openings(self) -> Openings:
        level = self.hierarchy[self.place].kind
        causes = self.held.categories(Kind.DEATHS, levels_up_to(level))
        if len(causes) > self.MOST_AT_FIRST:
            causes = [cause for cause in causes if len(self.tree.ancestors(cause)) <= 1][: self.MOST_AT_FIRST]
        first = next(iter(self.asked_causes() or causes), None)
        yield {"area": self.home, "causes": causes or [""], **self.opening_years(Kind.DEATHS, first, level, 1)}

    def asked_causes(self) -> list[str]:
        return [code for code in self.query.getlist("causes") if code in self.held_causes()]

    def ask(self, asking: Asking) -> Deaths:
        data = self.cleaned_data
        return count_deaths(
            asking, self.tree, data["area"], data["causes"], data["sex"], by=data["split"], ages=data["classes"]
        )

    def is_relevant(self, name: str) -> bool:
        return name != "causes"  # the page draws them as a tree

    def cause_options(self) -> list[tuple[CauseEntry, bool, bool]]:
        """Each cause with whether it is chosen, and whether it has counts."""
        held, chosen = set(self.held_causes()), set(self["causes"].value())
        return [(entry, entry.code in chosen, entry.code in held) for entry in self.tree.entries(held)]
