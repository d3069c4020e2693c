"""Every filter, under its name in the address. The lists that depend on the data are filled in by `choices`."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.areas.models import AreaKind
from apps.common.forms import LongSelect
from apps.common.periods import FIRST_YEAR, LAST_YEAR
from apps.common.records import Sex, Source
from apps.common.text import Text
from apps.indicators.measuring.catalogue import FAMILIES
from apps.indicators.measuring.indicator import Indicator
from apps.indicators.queries.smoothing import ESTIMATORS
from apps.indicators.queries.standards import DEFAULT_STANDARD

OLDEST = 120
MOST_CAUSES = 300
# The fields that belong to each of an indicator's options.
OPTION_FIELDS = {
    "cause": ("cause", "earlier_cause"),
    "anomaly": ("anomaly",),
    "sex": ("sex",),
    "ages": ("first_age", "last_age"),
    "standard": ("standard",),
    "limits": ("limits",),
    "estimator": ("estimator",),
    "funnel": ("funnel",),
}


class CodesField(forms.Field):
    """A parameter given once for each code. An empty one stands for all causes."""

    widget = forms.SelectMultiple

    def to_python(self, value: Any) -> list[str]:
        if len(value or ()) > MOST_CAUSES:
            raise forms.ValidationError(_("Choose fewer causes."))
        return [forms.CharField(max_length=100, required=False).clean(code) for code in value or ()]


def _submitting() -> forms.Select:
    """For a choice that decides which other fields there are."""
    return forms.Select(attrs={"data-submit-on-change": True})


def _code(label: Text, *, required: bool = True) -> forms.CharField:
    return forms.CharField(label=label, max_length=100, required=required, widget=LongSelect)


def _number(label: Text, least: int, most: int, *, required: bool = True) -> forms.IntegerField:
    return forms.IntegerField(label=label, min_value=least, max_value=most, required=required, widget=LongSelect)


def _choice(label: Text, options: dict[str, Text], **more: Any) -> forms.ChoiceField:
    first = next(iter(options))
    return forms.ChoiceField(label=label, choices=options, initial=first, required=bool(first), **more)


def indicator_field(label: Text) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, widget=_submitting())


def indicator_choices(own: Iterable[Indicator], *, with_smoothed: bool) -> list[tuple[Text, list[tuple[str, Text]]]]:
    choices: list[tuple[Text, list[tuple[str, Text]]]] = []
    for name, family in [*FAMILIES, (_("The office's own indicators"), list(own))]:
        offered = [(each.key, each.name) for each in family if with_smoothed or not each.is_smoothed]
        if offered:
            choices.append((name, offered))
    return choices


SOURCES: dict[str, Text] = {"": _("The most complete"), **dict(Source.choices)}
LEVELS: dict[str, Text] = {
    AreaKind.MUNICIPALITY: AreaKind.MUNICIPALITY.label,
    AreaKind.WARD: _("Municipality, big cities by ward"),
    AreaKind.CENTRE: AreaKind.CENTRE.label,
    AreaKind.PREFECTURE: AreaKind.PREFECTURE.label,
    AreaKind.GROUP: AreaKind.GROUP.label,
}

FIELDS: dict[str, forms.Field] = {
    "indicator": indicator_field(_("Indicator")),
    "x": indicator_field(_("Across")),
    "y": indicator_field(pgettext_lazy("axis", "Up")),
    "area": _code(_("Area")),
    "within": _code(pgettext_lazy("areas", "Within")),
    "level": _choice(_("Kind of area"), LEVELS, widget=_submitting()),
    "reference": _code(_("Compared with")),
    "cause": _code(_("Cause of death"), required=False),
    "x_cause": _code(_("Cause across"), required=False),
    "y_cause": _code(_("Cause up"), required=False),
    "earlier_cause": _code(_("Cause before 1995"), required=False),
    "causes": CodesField(label=_("Causes of death"), required=False),
    "anomaly": _code(_("Anomaly"), required=False),
    "sex": _choice(_("Sex"), {"": _("Both sexes"), Sex.MALE: Sex.MALE.label, Sex.FEMALE: Sex.FEMALE.label}),
    "first_year": _number(_("First year"), FIRST_YEAR, LAST_YEAR),
    "last_year": _number(_("Last year"), FIRST_YEAR, LAST_YEAR),
    "first_age": _number(_("From age"), 0, OLDEST, required=False),
    "last_age": _number(_("To age"), 0, OLDEST, required=False),
    "standard": forms.ChoiceField(label=_("Standard population"), initial=DEFAULT_STANDARD),
    "limits": _choice(
        _("Confidence limits"),
        {"exact": _("Exact or gamma"), "byar": _("Byar or Dobson"), "normal": _("normal approximation")},
    ),
    "estimator": _choice(_("Smoothing"), ESTIMATORS),
    "significance": _choice(_("Significance level"), {"0.05": "5%", "0.01": "1%", "0.1": "10%"}),
    "funnel": _choice(
        _("Funnel limits"), {"chance": _("Chance alone"), "overdispersed": _("Allow for variation between areas")}
    ),
    "joinpoints": _choice(
        _("Number of joinpoints"), {"": _("Chosen from the data"), **{str(n): str(n) for n in range(6)}}
    ),
    "boundaries": _choice(
        pgettext_lazy("of areas", "Boundaries"),
        {"today": _("today's boundaries"), "then": _("the boundaries of the time")},
    ),
    "population": _choice(
        _("Years without a population"),
        {
            "reported": _("Leave without a value"),
            "interpolated": _("Interpolate between known years"),
            "middle-year": _("Take the middle of the pooled years"),
        },
    ),
    "source": _choice(_("Source of the events"), SOURCES),
    "population_source": _choice(_("Source of the population"), SOURCES),
    "by": _choice(_("Rows"), {"area": _("One for each area"), "year": _("One for each year")}),
    "split": _choice(
        _("Rows"),
        {"cause": _("Years pooled"), "year": _("One for each year"), "municipality": _("One for each municipality")},
    ),
    "classes": _choice(
        _("Age classes"),
        {"5": _("5 years"), "10": _("10 years"), "broad": _("Broad classes"), "finest": _("As fine as reported")},
    ),
}
