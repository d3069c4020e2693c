"""The form for typing in one week's or one month's counts of one area."""

import hashlib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django import forms
from django.core import signing
from django.http import QueryDict
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.accounts.actors import Actor
from apps.areas.models import AreaKind
from apps.common.japanese import normalise
from apps.common.pages import FilterForm, allow_replacing
from apps.common.periods import Period, Unit, current, parse_period
from apps.common.records import Kind, Record, Source, default_source
from apps.common.sheets.limits import MAX_COUNT
from apps.common.text import Text, with_details
from apps.imports.forms.choices import AreaChoices
from apps.imports.reading.vocabulary.values import Symbol, parse_value
from apps.registry.anomalies.models import AnomalyGroup
from apps.registry.diseases import SENTINEL_DISEASES, disease_name
from apps.registry.models import Count
from apps.registry.queries import given_figures, holdings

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
    cells: list[str]  # each a kind and a category, as its field is named: reports:水痘


class Shown(NamedTuple):
    """A figure as pages show it. Its text is a number, or the sign for a withheld one."""

    text: str
    source: str
    is_given: bool = True  # otherwise it is summed


class EntryForm(forms.Form):
    """Opens with the figures that pages show. Only the fields that the user changes are stored.

    The hidden field `opened` holds what the form opened with, so that a colleague's later correction is not undone.
    """

    opened = forms.CharField(required=False, widget=forms.HiddenInput)
    confirmed = forms.CharField(required=False, widget=forms.HiddenInput)

    def __init__(self, area: str, period: Period, data: Any = None, carried: dict[str, str] | None = None) -> None:
        super().__init__(None if data is None else data.copy())
        self.area, self.period, self.period_before = area, period, period.shift(-1)
        self.shown, self.before = _shown(area, period), _shown(area, self.period_before)
        is_weekly = period.unit == Unit.WEEK
        self.lines = _weekly_lines() if is_weekly else _monthly_lines([*self.shown, *self.before])
        self.headings = [Kind.REPORTS.label, Kind.SENTINELS.label] if is_weekly else [pgettext_lazy("import", "Count")]
        for line in self.lines:
            for cell, heading in zip(line.cells, self.headings, strict=True):
                self.fields[cell] = self._field(cell, f"{line.label} {heading}")
        self.cells = [cell for line in self.lines for cell in line.cells]
        self.now = {cell: self.shown[cell].text for cell in self.cells if cell in self.shown}
        self.seen = _opened_in(self.data).get("figures", self.now)
        self.carried = {cell: text for cell, text in (carried or {}).items() if cell in self.cells}
        self.initial = {**self.carried, "opened": self._opened()}

    @staticmethod
    def place_in(data: QueryDict) -> QueryDict:
        """The area and period that a sent form was opened for. Empty if it does not say."""
        opened = _opened_in(data)
        place: dict[str, str] = {name: opened[name] for name in ("area", "period") if name in opened}
        return QueryDict(urlencode(place))

    def rows(self) -> Iterator[tuple[Text, list[forms.BoundField], str, str]]:
        """For each line its name, its fields, where its figure comes from, and the figure of the period before."""
        for line in self.lines:
            shown, before = self.shown.get(line.cells[0]), self.before.get(line.cells[0])
            origin = str(Source(shown.source).label) if shown else ""
            if shown and not shown.is_given:
                origin = with_details(origin, pgettext_lazy("figure", "summed"))
            yield line.label, [self[cell] for cell in line.cells], origin, before.text if before else ""

    def typed(self) -> dict[str, str]:
        """What the user has typed, right or wrong, apart from what the form offered."""
        typed = {}
        for cell in self.cells:
            text = self.data.get(cell, "").strip()
            if text and text != self.seen.get(cell, self.fields[cell].initial):
                typed[cell] = text[:20]
        return typed

    def clean(self) -> None:
        for cell in self.cells:
            if cell not in self.cleaned_data:
                continue
            typed, seen, now = _text(self.cleaned_data[cell]), self.seen.get(cell, ""), self.now.get(cell, "")
            if typed == seen or (seen != now and self._is_only_offered(cell)):
                self.data[cell] = now  # type: ignore[index]
                del self.cleaned_data[cell]
            elif now not in (seen, typed):
                message = _("Someone has changed this to %(now)s since you opened the form. Store again to replace it.")
                self.add_error(cell, message % {"now": now or "–"})
            elif now and not typed:
                self.add_error(cell, _("A stored count cannot be emptied. Type …, or undo its import."))
        if "figures" in _opened_in(self.data):
            allow_replacing(self, "opened")
        if not self.errors and not self.records():
            raise forms.ValidationError(_("Type or change at least one count."))

    def records(self) -> list[Record]:
        return [self._record(cell) for cell in self._changed_cells()]

    def sources(self) -> list[str]:
        """A correction goes to the source of the figure that it corrects, and a new figure follows the last one."""
        sources = []
        for cell in self._changed_cells():
            earlier = self.shown.get(cell) or self.before.get(cell)
            is_usable = earlier and earlier.source != Source.CASE_RECORDS
            sources.append(earlier.source if earlier and is_usable else default_source(self._record(cell).kind))
        return sources

    def needs_confirming(self) -> bool:
        """A program that posts the fields alone has no page to confirm on."""
        return bool(self.data.get("opened")) and self.cleaned_data["confirmed"] != self._digest()

    def ask_to_confirm(self) -> None:
        self.data["confirmed"] = self._digest()  # type: ignore[index]

    def _field(self, cell: str, label: str) -> CountField:
        offered = [self.shown.get(cell)]
        if cell.startswith(Kind.SENTINELS):  # Their number seldom changes, so last week's is offered.
            for_all = f"{Kind.SENTINELS}:"
            offered += [self.shown.get(for_all), self.before.get(cell), self.before.get(for_all)]
        return CountField(
            required=False,
            max_length=20,
            initial=next((figure.text for figure in offered if figure), ""),
            disabled=bool(offered[0] and offered[0].source == Source.CASE_RECORDS),  # Its cases are corrected instead.
            widget=forms.TextInput({"inputmode": "numeric", "size": 8, "aria-label": label}),
        )

    def _is_only_offered(self, cell: str) -> bool:
        before = self.before.get(cell)
        is_last_weeks = before is not None and before.text == _text(self.cleaned_data[cell])
        return cell.startswith(Kind.SENTINELS) and cell not in self.seen and is_last_weeks

    def _changed_cells(self) -> list[str]:
        """Sentinels without reports would make an unreported week look reported."""
        changed = []
        for line in self.lines:
            if line.cells[0] in self.now or self.cleaned_data.get(line.cells[0], "") != "":
                changed += [cell for cell in line.cells if self.cleaned_data.get(cell, "") != ""]
        return changed

    def _record(self, cell: str) -> Record:
        kind, _colon, category = cell.partition(":")
        return Record(kind, self.area, self.period.text, category=category, value=self.cleaned_data[cell])

    def _opened(self) -> str:
        return signing.dumps({"area": self.area, "period": self.period.text, "figures": self.now}, salt=__name__)

    def _digest(self) -> str:
        return hashlib.sha256(repr((self.records(), self.now)).encode()).hexdigest()


def _opened_in(data: Any) -> dict[str, Any]:
    try:
        return signing.loads(data.get("opened", ""), salt=__name__)
    except signing.BadSignature:
        return {}


def _text(value: int | str | None) -> str:
    return WITHHELD if value is None else str(value)


def _shown(area: str, period: Period) -> dict[str, Shown]:
    kinds = [Kind.REPORTS, Kind.SENTINELS] if period.unit == Unit.WEEK else [*_MONTHLY_KINDS, Kind.ANOMALIES]
    withheld = Count.objects.filter(area=area, kind__in=kinds, period=period.text, sex="", age="", value=None)
    shown = {f"{count.kind}:{count.category}": Shown(WITHHELD, count.source) for count in withheld}
    for (kind, category), figure in given_figures(area, period, kinds).items():
        shown[f"{kind}:{category}"] = Shown(str(figure.value), figure.source, figure.is_given)
    return shown


def _weekly_lines() -> list[Line]:
    held = holdings(Kind.REPORTS, unit=Unit.WEEK, level=AreaKind.CENTRE).exclude(category="")
    diseases = dict.fromkeys([*SENTINEL_DISEASES, *sorted(held.values_list("category", flat=True).distinct())])
    return [Line(disease_name(name), [f"{Kind.REPORTS}:{name}", f"{Kind.SENTINELS}:{name}"]) for name in diseases]


def _monthly_lines(in_use: list[str]) -> list[Line]:
    """A file may have stored a group under its name: a correction must go to that same cell."""
    lines = [Line(kind.label, [f"{kind}:"]) for kind in _MONTHLY_KINDS]
    prefix = f"{Kind.ANOMALIES}:"
    for group in AnomalyGroup.objects.all():
        stored = (cell for cell in in_use if cell.startswith(prefix) and group.is_category(cell.removeprefix(prefix)))
        lines.append(Line(str(group), [next(stored, prefix + group.code)]))
    return lines
