"""The standard populations on offer: the four bundled ones, then the users' own."""

from itertools import pairwise, starmap

from django.utils.translation import gettext

from apps.common.ages import OPEN_END, AgeClass, parse_age
from apps.indicators.measuring.terms import Standard
from apps.indicators.models import OwnStandard
from apps.methods.rates import STANDARD_POPULATIONS

DEFAULT_STANDARD = "japan-2015"


def standards() -> dict[str, Standard]:
    bundled = [
        Standard(key, gettext(each.name), tuple(starmap(AgeClass, pairwise([*each.ages, OPEN_END]))), each.weights)
        for key, each in STANDARD_POPULATIONS.items()
    ]
    own = [
        Standard(row.key, row.name, tuple(parse_age(age) for age, _ in row.weights), tuple(w for _, w in row.weights))
        for row in OwnStandard.objects.all()
    ]
    return {standard.key: standard for standard in (*bundled, *own)}
