from django.utils.translation import gettext_lazy as _

from apps.calculators.calculator import Calculator, Example
from apps.calculators.catalogue.common import CONFIDENCE, MADE_UP
from apps.calculators.inputs import Choice, Column, Number, NumberOrColumn

# Kataoka's worked example: deaths in Fukuoka and in Japan, 1995.
AGES = ["0-29", "30-59", "60+"]
FUKUOKA_1995 = {
    "cases": [892, 5026, 31239],
    "population": [1881839, 2000449, 1014163],
    "reference_cases": [22504, 126596, 772402],
    "reference_population": [46739063, 51919607, 25640277],
    "per": 1000,
}
FUKUOKA_TITLE = _("Fukuoka against Japan, 1995 (Kataoka)")

PER = Number(_("Rate per"), default=100_000, help=_("1000 or 100000 people"))
REFERENCE = {
    "reference_cases": Column(_("Reference deaths"), optional=True),
    "reference_population": Column(_("Reference population"), optional=True),
}

STANDARDS = {
    "typed": _("Typed in the table"),
    "japan-2015": _("Japan 2015 model population"),
    "japan-1985": _("Japan 1985 model population"),
    "who-2000": _("WHO world standard population"),
    "europe-2013": _("European standard population 2013"),
}

ADJUSTED_RATE = Calculator(
    name="adjusted-rate",
    title=_("Age-adjusted rate"),
    purpose=_("The rate that an area would have with the ages of a standard population."),
    function="apps.calculators.adapters.adjusted_rate",
    row_label=_("Age class"),
    inputs={
        "ages": Column(_("First age of the class"), optional=True),
        "cases": Column(_("Deaths")),
        "population": Column(_("Population")),
        "standard": Column(
            _("Standard population"), optional=True, help=_("The standard population may be people or shares.")
        ),
        **REFERENCE,
        "standard_name": Choice(_("Standard population"), STANDARDS, default="typed"),
        "last_age": Number(_("Last age included"), whole=True, optional=True, help=_("74 for under 75; empty for all")),
        "per": PER,
        "confidence": CONFIDENCE,
    },
    examples=[
        Example(
            FUKUOKA_TITLE,
            FUKUOKA_1995 | {"standard": [0.428, 0.421, 0.151]},
            AGES,
            without=["ages", "standard_name", "last_age"],
            needs=["standard"],
        ),
        Example(
            _("On a built-in standard population"),
            FUKUOKA_1995 | {"ages": [0, 30, 60], "standard_name": "japan-1985"},
            AGES,
            without=["standard"],
            needs=["ages"],
        ),
    ],
    formulas=["R = Σ w·d/n", "V = Σ w²·d/n²", "z = (R − Σ w·r) / √(Σ w²·r/n)"],
    explanation=_(
        "In each age class, d is the deaths, n the population, w the share of the standard population and r the "
        "reference's rate. The gamma interval (Fay and Feuer) holds with few deaths too. The reference may be left "
        "empty."
    ),
)

SMR = Calculator(
    name="smr",
    title=_("Standardised mortality ratio (SMR)"),
    purpose=_("Observed against expected deaths, with the interval and the test."),
    function="apps.calculators.adapters.smr",
    row_label=_("Age class"),
    inputs={
        "observed": Number(_("Observed"), optional=True),
        "expected": Number(_("Expected"), optional=True),
        "cases": Column(_("Deaths"), optional=True),
        "population": Column(_("Population"), optional=True),
        **REFERENCE,
        "unknown_age": Number(_("Deaths of unknown age"), optional=True),
        "per": PER,
        "confidence": CONFIDENCE,
    },
    examples=[
        Example(FUKUOKA_TITLE, FUKUOKA_1995, AGES, without=["observed", "expected"], needs=[*FUKUOKA_1995]),
        Example(
            _("From observed and expected (made up)"),
            {"observed": 12, "expected": 7.5},
            without=[*FUKUOKA_1995, "unknown_age"],
        ),
    ],
    formulas=["E = Σ n·r", "SMR = 100·O/E", "z = (O − E)/√E"],
    explanation=_(
        "O is the observed deaths. E is the deaths expected if each age class of n people had the reference's rate r. "
        "The exact interval and the test use the Poisson distribution. Deaths of unknown age count in O only."
    ),
)

SMOOTHED_SMR = Calculator(
    name="smoothed-smr",
    title=_("Smoothed SMR (empirical Bayes)"),
    purpose=_("Steadies the SMRs of small areas by drawing them towards the mean."),
    function="apps.methods.rates.smoothed_smr",
    row_label=_("Area"),
    inputs={
        "observed": Column(_("Observed")),
        "expected": Column(_("Expected")),
        "estimator": Choice(
            _("Estimator"),
            {"mhlw": _("As the health ministry"), "marshall": _("Marshall"), "mle": _("Maximum likelihood")},
            default="mhlw",
        ),
        "confidence": CONFIDENCE,
    },
    examples=[
        Example(
            MADE_UP,
            {"observed": [0, 7, 12, 31, 44, 96, 150, 310], "expected": [1.8, 3.1, 15.2, 22.5, 58, 90.4, 121.7, 335]},
            "ABCDEFGH",
        )
    ],
    formulas=["100·(O + α)/(E + β)", "m = ΣO/ΣE,  v = Σ E·(O/E − m)²/ΣE", "β = m/v,  α = m·β"],
    explanation=_(
        "O and E are an area's observed and expected deaths; α and β describe how the areas vary. Marshall's estimator "
        "takes the chance variation off v. Maximum likelihood fits a negative binomial distribution."
    ),
)

LIFE_TABLE = Calculator(
    name="life-table",
    title=_("Life table"),
    purpose=_("Life expectancy at each age, from deaths and population by age class."),
    function="apps.methods.rates.life_table",
    inputs={
        "ages": Column(_("First age of the class")),
        "deaths": Column(_("Deaths")),
        "population": Column(_("Population")),
        "confidence": CONFIDENCE,
    },
    examples=[
        Example(
            MADE_UP,
            {
                "ages": [0, 1, 5, 15, 25, 35, 45, 55, 65, 70, 75, 80, 85, 90],
                "deaths": [3, 1, 2, 8, 14, 33, 84, 196, 175, 322, 451, 630, 802, 1110],
                "population": [1900, 8200, 24000, 27500, 29000, 36500, 43000, 36000,
                               19500, 21000, 16000, 12500, 9100, 5600],
            },
        )
    ],
    formulas=["q = n·M/(1 + n·(1 − a)·M)", "e = ΣL/l"],
    explanation=_(
        "Chiang's method. M is the death rate in a class n years wide, and those who die live a share a of it: 0.1 at "
        "age 0, otherwise 0.5. l is the survivors and L the years they live in a class. The last class is open."
    ),
)  # fmt: skip

FERTILITY_RATE = Calculator(
    name="fertility-rate",
    title=_("Total fertility rate"),
    purpose=_("Children for each woman, from births and women by age class."),
    function="apps.methods.rates.fertility_rate",
    row_label=_("Age class"),
    inputs={
        "births": Column(_("Live births")),
        "women": Column(_("Women")),
        "width": NumberOrColumn(_("Width of a class in years"), default=5),
        "confidence": CONFIDENCE,
    },
    examples=[
        Example(
            MADE_UP,
            {"births": [18, 190, 720, 1050, 660, 150, 5], "women": [9800, 10400, 9900, 11200, 12500, 14100, 16300]},
            [f"{age}-{age + 4}" for age in range(15, 50, 5)],
        )
    ],
    formulas=["Σ w·b/n"],
    explanation=_("b is the births to the n women of an age class w years wide. The sum runs over ages 15 to 49."),
)

CALCULATORS = [ADJUSTED_RATE, SMR, SMOOTHED_SMR, LIFE_TABLE, FERTILITY_RATE]
