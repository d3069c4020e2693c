"""Every indicator. One added here appears in the maps, trends, scatter plot and API."""

from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.common.records import Kind
from apps.common.text import Text
from apps.indicators.measuring import anomalies, births, crude, expectancy, standardised
from apps.indicators.measuring.indicator import Indicator
from apps.indicators.measuring.own import own_indicators

SEX = frozenset({"sex"})
MORTALITY = frozenset({"cause", "sex", "ages"})
POPULATION = Kind.POPULATION.label
PER_100_000 = _("per 100,000 population")


def _rate(
    key: str, name: Text, kind: Kind, denominator: crude.Counter, *, is_share: bool = False, **fields: Any
) -> Indicator:
    fields = {"count": crude.events(kind), "count_name": kind.label, "per": 1000, **fields}
    measure = crude.Rate(fields["count"], denominator, is_share)
    return Indicator(key=key, name=name, kind=kind, measure=measure, is_proportion=True, **fields)


def _of_population(key: str, name: Text, kind: Kind, **fields: Any) -> Indicator:
    definition = _("Events over the population on 1 October, with exact Poisson limits.")
    fields = {"unit": _("per 1,000 population"), "definition": definition, **fields}
    return _rate(key, name, kind, crude.people, denominator_name=POPULATION, **fields)


def _of_live_births(key: str, name: Text, kind: Kind, definition: Text) -> Indicator:
    fields: dict[str, Any] = {"unit": _("per 1,000 live births"), "denominator_name": Kind.BIRTHS.label, "options": SEX}
    return _rate(key, name, kind, births.live_births, definition=definition, **fields)


def _sex_ratio(key: str, name: Text, kind: Kind) -> Indicator:
    return Indicator(
        key=key,
        name=name,
        unit=_("males per 100 females"),
        definition=_("Males over females. The limits and the test are those of the share of males."),
        kind=kind,
        count=crude.males(kind),
        measure=crude.SexRatio(kind),
        count_name=_("Male"),
        denominator_name=_("Female"),
    )


def _life_expectancy(key: str, name: Text, age: int) -> Indicator:
    return Indicator(
        key=key,
        name=name,
        unit=pgettext_lazy("unit", "years"),
        definition=_("From Chiang's abridged life table. It differs a little from the official tables' method."),
        kind=Kind.DEATHS,
        count=standardised.events_by_age,
        measure=expectancy.Expectancy(age),
        count_name=Kind.DEATHS.label,
        denominator_name=POPULATION,
        options=SEX,
        is_expectancy=True,
    )


def _healthy_life_expectancy(key: str, name: Text, age: int) -> Indicator:
    return replace(
        _life_expectancy(key, name, age),
        definition=_(
            "The years lived without a certification at care levels 2–5, by Sullivan's method on the area's own life "
            "table. It cannot be compared with the healthy life expectancy from the national survey."
        ),
        kind=Kind.CARE_CERTIFIED,
        count=expectancy.people_in_care,
        measure=expectancy.Expectancy(age, healthy=True),
        count_name=_("People at care levels 2–5"),
    )


SMR = Indicator(
    key="smr",
    name=pgettext_lazy("indicator", "SMR"),
    unit=_("reference = 100"),
    definition=_("100 × deaths over those expected if the area had the reference's death rate at each age."),
    kind=Kind.DEATHS,
    count=standardised.events,
    measure=standardised.smr,
    count_name=Kind.DEATHS.label,
    per=100,
    options=MORTALITY | {"limits", "funnel"},
    is_indirect=True,
)
# Measured as the plain SMR first: smoothing needs all the areas of a map.
SMOOTHED_SMR = replace(
    SMR,
    key="smoothed-smr",
    name=pgettext_lazy("indicator", "Smoothed SMR"),
    definition=_(
        "The SMR drawn towards the mean of the areas listed, the more so the fewer deaths are expected (empirical "
        "Bayes). The limits and the test are those of the posterior."
    ),
    options=MORTALITY | {"estimator", "funnel"},
    is_smoothed=True,
)
SPATIAL_SMR = replace(
    SMOOTHED_SMR,
    key="spatial-smr",
    name=pgettext_lazy("indicator", "Spatially smoothed SMR"),
    definition=_(
        "The SMR drawn towards those of the neighbouring areas, as far as the data show that neighbours are alike "
        "(BYM2). The limits and the test are those of the posterior."
    ),
    options=MORTALITY,
)

DEATH_INDICATORS = [
    SMR,
    SMOOTHED_SMR,
    SPATIAL_SMR,
    Indicator(
        key="adjusted-rate",
        name=pgettext_lazy("indicator", "Age-adjusted death rate"),
        unit=PER_100_000,
        definition=_("The death rates by age, weighted by the standard population (direct method)."),
        kind=Kind.DEATHS,
        count=standardised.events_by_age,
        measure=standardised.adjusted_rate,
        count_name=Kind.DEATHS.label,
        denominator_name=POPULATION,
        per=100_000,
        options=MORTALITY | {"standard", "limits"},
    ),
    replace(
        SMR,
        key="indirect-rate",
        name=_("Indirectly adjusted death rate"),
        unit=PER_100_000,
        definition=_("The reference's crude death rate × SMR/100."),
        measure=standardised.indirect_rate,
        per=100_000,
        options=MORTALITY | {"limits"},
    ),
    _of_population(
        "cause-death-rate",
        _("Death rate by cause and age"),
        Kind.DEATHS,
        per=100_000,
        unit=PER_100_000,
        options=MORTALITY,
    ),
    _of_population("death-rate", _("Crude death rate"), Kind.DEATHS, options=SEX),
    _sex_ratio("death-sex-ratio", _("Sex ratio of deaths"), Kind.DEATHS),
]

EXPECTANCIES = [
    _healthy_life_expectancy("healthy-life-expectancy", _("Healthy life expectancy at birth"), 0),
    _healthy_life_expectancy("healthy-life-expectancy-65", _("Healthy life expectancy at 65"), 65),
    _life_expectancy("life-expectancy", _("Life expectancy at birth"), 0),
    _life_expectancy("life-expectancy-65", _("Life expectancy at 65"), 65),
]

BIRTH_INDICATORS = [
    _of_population("birth-rate", _("Birth rate"), Kind.BIRTHS),
    Indicator(
        key="fertility-rate",
        name=_("Total fertility rate"),
        unit=_("births per woman"),
        definition=_("The sum of the birth rates by mother's age, from 15 to 49, with gamma limits."),
        kind=Kind.BIRTHS,
        count=births.births_to_mothers,
        measure=births.total_fertility,
        count_name=Kind.BIRTHS.label,
        denominator_name=_("Women aged 15–49"),
        digits=2,
    ),
    _rate(
        "age-birth-rate",
        _("Birth rate by mother's age"),
        Kind.BIRTHS,
        births.women,
        count=births.births_to_mothers,
        unit=_("per 1,000 women"),
        definition=_("Births to mothers of the ages chosen, within 15 to 49, over the women of those ages."),
        denominator_name=_("Female population"),
        options=frozenset({"ages"}),
    ),
    _rate(
        "low-birth-weight",
        _("Low birth weight"),
        Kind.BIRTHS,
        births.births_beside_weights,
        is_share=True,
        count=births.low_weight_births,
        per=100,
        unit=_("% of live births"),
        definition=_("Live births under 2,500 g over all live births, with exact binomial limits."),
        count_name=_("Under 2,500 g"),
        denominator_name=Kind.BIRTHS.label,
        options=SEX,
        is_percentage=True,
    ),
    _sex_ratio("birth-sex-ratio", _("Sex ratio at birth"), Kind.BIRTHS),
    _of_live_births(
        "infant-mortality", _("Infant mortality"), Kind.INFANT_DEATHS, _("Deaths under 1 year over live births.")
    ),
    _of_live_births(
        "neonatal-mortality", _("Neonatal mortality"), Kind.NEONATAL_DEATHS, _("Deaths under 4 weeks over live births.")
    ),
    _of_live_births(
        "early-neonatal-mortality",
        _("Early neonatal mortality"),
        Kind.EARLY_NEONATAL_DEATHS,
        _("Deaths under 1 week over live births."),
    ),
    _sex_ratio("infant-death-sex-ratio", _("Sex ratio of infant deaths"), Kind.INFANT_DEATHS),
    _sex_ratio("stillbirth-sex-ratio", _("Sex ratio of stillbirths"), Kind.STILLBIRTHS),
    _rate(
        "stillbirth-rate",
        _("Stillbirth rate"),
        Kind.STILLBIRTHS,
        births.all_births,
        is_share=True,
        unit=_("per 1,000 births, live and still"),
        definition=_("Stillbirths over live births and stillbirths, with exact binomial limits."),
        denominator_name=_("Births, live and still"),
    ),
    _rate(
        "perinatal-mortality",
        _("Perinatal mortality"),
        Kind.PERINATAL_DEATHS,
        births.perinatal_births,
        is_share=True,
        count=births.perinatal_deaths,
        unit=_("per 1,000 births, live and still"),
        definition=_(
            "Stillbirths from 22 weeks and early neonatal deaths, over live births and those stillbirths. Before "
            "1995 they were counted from 28 weeks, over live births."
        ),
        denominator_name=_("Births, live and still"),
    ),
    _rate(
        "anomaly-prevalence",
        _("Birth prevalence of an anomaly"),
        Kind.ANOMALIES,
        births.all_births,
        count=anomalies.anomaly_cases,
        per=10_000,
        unit=_("per 10,000 births, live and still"),
        definition=_("Cases over live births and stillbirths, with exact Poisson limits."),
        denominator_name=_("Births, live and still"),
        options=frozenset({"anomaly"}),
    ),
]

POPULATION_INDICATORS = [
    Indicator(
        key="population",
        name=POPULATION,
        unit=_("people"),
        definition=_("The population on 1 October; of pooled years, their mean."),
        kind=Kind.POPULATION,
        count=crude.people,
        measure=crude.population,
        count_name=_("Person-years"),
        digits=0,
        options=frozenset({"sex", "ages"}),
    ),
    _rate(
        "old-age-share",
        _("Share aged 65 and over"),
        Kind.POPULATION,
        crude.people_of_known_age,
        is_share=True,
        count=crude.old_people,
        per=100,
        unit=_("% of the population"),
        definition=_("People aged 65 and over, among those of known age."),
        count_name=_("Aged 65 and over"),
        denominator_name=POPULATION,
        options=SEX,
        is_percentage=True,
    ),
    _sex_ratio("population-sex-ratio", _("Sex ratio of the population"), Kind.POPULATION),
    Indicator(
        key="natural-increase",
        name=_("Rate of natural increase"),
        unit=_("per 1,000 population"),
        definition=_("Live births less deaths, over the population on 1 October, with normal limits."),
        kind=Kind.BIRTHS,
        count=crude.increase,
        measure=crude.natural_increase,
        count_name=_("Natural increase"),
        denominator_name=POPULATION,
    ),
    _of_population("marriage-rate", _("Marriage rate"), Kind.MARRIAGES),
    _of_population("divorce-rate", _("Divorce rate"), Kind.DIVORCES, digits=2),
]

FAMILIES = [
    (_("Mortality"), DEATH_INDICATORS),
    (_("Life expectancy"), EXPECTANCIES),
    (_("Births and infants"), BIRTH_INDICATORS),
    (_("Population and marriage"), POPULATION_INDICATORS),
]
INDICATORS = {indicator.key: indicator for _name, family in FAMILIES for indicator in family}


def all_indicators() -> dict[str, Indicator]:
    """By key: those above, then the office's own."""
    return INDICATORS | own_indicators()
