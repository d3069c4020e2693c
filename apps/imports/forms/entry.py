"""The form for typing in one week's or one month's counts of one area."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.actors import Actor
from apps.areas.models import AreaKind
from apps.common.japanese import normalise
from apps.common.pages import FilterForm
from apps.common.periods import Period, Unit, current, parse_period
from apps.common.records import Kind, Record, default_source
from apps.common.sheets.limits import MAX_COUNT
from apps.common.text import Text
from apps.imports.forms.choices import AreaChoices
from apps.imports.reading.vocabulary.values import Symbol, parse_value
from apps.registry.anomalies.models import AnomalyGroup
from apps.registry.diseases import SENTINEL_DISEASES, disease_name
from apps.registry.models import Count
from apps.registry.queries import holdings

WITHHELD = "…"
# Small programmes count anomalies by quarter or year, so the monthly form offers those too.
_PERIODS_OFFERED = {"week": {Unit.WEEK: 110}, "month": {Unit.MONTH: 120, Unit.QUARTER: 40, Unit.YEAR: 30}}
_MONTHLY_KINDS = [Kind.BIRTHS, Kind.STILLBIRTHS, Kind.DEATHS, Kind.INFANT_DEATHS, Kind.MARRIAGES, Kind.DIVORCES]


class EntryFilter(FilterForm):
    area = forms.ChoiceField(label=_("Area"), widget=forms.Select({"data-submit-on-change": True}))
    period = forms.TypedChoiceField(
        label=_("Period"), coerce=parse_period, widget=forms.Select({"data-submit-on-change": True})
    )

    def __init__(self, query: QueryDict, actor: Actor, unit: str) -> None:
        areas = AreaChoices(actor)
        groups = sorted(areas.grouped(""), key=lambda group: group[0] != AreaKind.CENTRE.label)
        periods = [
            (
                length.label,
                [(period.text, period.label) for back in range(count) if (period := current(length).shift(-back))],
            )
            for length, count in _PERIODS_OFFERED[unit].items()
        ]
        super().__init__(query, {"area": groups[0][1][0][0] if groups else "", "period": current(unit).shift(-1).text})
        self.names = {code: areas.hierarchy.name(code) for _kind, choices in groups for code, _label in choices}
        self.fields["area"].choices = groups  # type: ignore[attr-defined]
        self.fields["period"].choices = periods  # type: ignore[attr-defined]


class CountField(forms.CharField):
    """Cleans to a count, to None for a withheld one, or to "" where nothing was typed."""

    def clean(self, value: Any) -> Any:
        text = normalise(super().clean(value))
        number = parse_value(text)
        if not text or number is Symbol.WITHHELD:
            return text and None
        if number is Symbol.DASH:
            return 0
        if not isinstance(number, Decimal) or number % 1 or not 0 <= number <= MAX_COUNT:
            raise forms.ValidationError(_("Type a whole number from 0, or … if it is withheld."))
        return int(number)


@dataclass(frozen=True)
class Line:
    label: Text
    cells: list[tuple[str, str]]  # kind and category


class EntryForm(forms.Form):
    """Opens with what is stored. An empty field is not stored."""

    def __init__(self, area: str, period: Period, data: Any = None) -> None:
        super().__init__(data)
        self.area, self.period, self.period_before = area, period, period.shift(-1)
        self.stored, before = self._stored(period), self._stored(self.period_before)
        self.lines = _weekly_lines() if period.unit == Unit.WEEK else _monthly_lines([*self.stored, *before])
        self.headings = (
            [Kind.REPORTS.label, Kind.SENTINELS.label]
            if period.unit == Unit.WEEK
            else [pgettext_lazy("import", "Count")]
        )
        self.before = [before.get(line.cells[0], "") for line in self.lines]
        for line in self.lines:
            for cell, heading in zip(line.cells, self.headings, strict=True):
                attrs = {"inputmode": "numeric", "size": 8, "aria-label": f"{line.label} {heading}"}
                # The number of sentinels seldom changes, so last week's is offered.
                usual = [table[key] for table in (self.stored, before) for key in (cell, (cell[0], "")) if key in table]
                initial = [*usual, ""][0] if cell[0] == Kind.SENTINELS else self.stored.get(cell, "")
                self.fields[":".join(cell)] = CountField(
                    required=False,
                    max_length=20,
                    initial=WITHHELD if initial is None else initial,
                    widget=forms.TextInput(attrs),
                )

    def rows(self) -> Iterator[tuple[Text, list[forms.BoundField], Any]]:
        for line, before in zip(self.lines, self.before, strict=True):
            yield line.label, [self[":".join(cell)] for cell in line.cells], WITHHELD if before is None else before

    def clean(self) -> None:
        for cell in self.stored:
            if self.cleaned_data.get(":".join(cell)) == "":
                self.add_error(":".join(cell), _("A stored count cannot be emptied. Type …, or undo its import."))
        if not self.errors and not self.records():
            raise forms.ValidationError(_("Type at least one count."))

    def records(self) -> list[Record]:
        """Sentinels without reports would make an unreported week look reported."""
        return [
            Record(kind, self.area, self.period.text, category=category, value=self.cleaned_data[f"{kind}:{category}"])
            for line in self.lines
            for kind, category in line.cells
            if "" not in (self.cleaned_data[f"{kind}:{category}"], self.cleaned_data[":".join(line.cells[0])])
        ]

    def _stored(self, period: Period) -> dict[tuple[str, str], int | None]:
        counts = Count.objects.filter(area=self.area, period=period.text, sex="", age="")
        rows = counts.values_list("kind", "category", "source", "value")
        return {(kind, category): value for kind, category, source, value in rows if source == default_source(kind)}


def _weekly_lines() -> list[Line]:
    held = holdings(Kind.REPORTS, unit=Unit.WEEK, level=AreaKind.CENTRE).exclude(category="")
    diseases = dict.fromkeys([*SENTINEL_DISEASES, *sorted(held.values_list("category", flat=True).distinct())])
    return [Line(disease_name(name), [(Kind.REPORTS.value, name), (Kind.SENTINELS.value, name)]) for name in diseases]


def _monthly_lines(in_use: list[tuple[str, str]]) -> list[Line]:
    """A file may have stored a group under its name: a correction must go to that same cell."""
    lines = [Line(kind.label, [(kind.value, "")]) for kind in _MONTHLY_KINDS]
    for group in AnomalyGroup.objects.all():
        stored = (cell for cell in in_use if cell[0] == Kind.ANOMALIES and group.is_category(cell[1]))
        lines.append(Line(str(group), [next(stored, (Kind.ANOMALIES.value, group.code))]))
    return lines
