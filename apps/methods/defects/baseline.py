"""The baseline rate of a monitor, and how far the true rate may lie from it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from apps.methods.arrays import Floats
from apps.methods.defects import series
from apps.methods.defects.series import Series
from apps.methods.distributions import poisson_limits
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import Interval

LEAST_RATE = 1e-9  # stands in for a typed rate of zero, from which no rise could be measured
PLAUSIBLE_RATES = 16


@dataclass(frozen=True)
class Baseline:
    """A rate per birth: typed and taken as exact, or estimated as `cases` in `births`.

    What an estimate leaves open is described by the gamma law with shape cases + 1 and rate births. A limit averaged
    over that law is the exact test of two Poisson rates, so it stays valid however few the cases, even none.
    """

    rate: float
    cases: int | None = None
    births: int | None = None

    @classmethod
    def typed(cls, rate: float) -> "Baseline":
        return cls(series.between(rate, "baseline_rate", 0, 0.5))

    @classmethod
    def estimated(cls, cases: float, births: float) -> "Baseline":
        size = series.whole_between(births, "baseline_births", 1, 10**10)
        events = series.whole_between(cases, "baseline_cases", 0, size // 2)
        return cls(events / size, events, size)

    @classmethod
    def given(cls, rate: float | None, cases: float | None, births: float | None) -> "Baseline":
        if rate is not None and cases is None and births is None:
            return cls.typed(rate)
        if rate is None and cases is not None and births is not None:
            return cls.estimated(cases, births)
        raise MethodError(
            N_("Give either the baseline rate, or the baseline's cases and births."), field="baseline_rate"
        )

    @property
    def interval(self) -> Interval | None:
        """The exact 95% interval of an estimated rate."""
        if self.cases is None or self.births is None:
            return None
        lower, upper = poisson_limits(self.cases, 0.025)
        return lower / self.births, upper / self.births

    @property
    def cautious_rate(self) -> float:
        """The mean of the plausible rates, which is never zero."""
        if self.cases is None or self.births is None:
            return max(self.rate, LEAST_RATE)
        return (self.cases + 1) / self.births

    def unlikely_rate(self, tail: float) -> float:
        """The rate that the true one exceeds only with chance `tail`."""
        if self.cases is None or self.births is None:
            return self.cautious_rate
        return float(special.gammainccinv(self.cases + 1, tail) / self.births)

    def plausible_rates(self) -> tuple[Floats, Floats]:
        """Rates and their weights, for averaging false alarms. They reach far up, where false alarms come from."""
        if self.cases is None or self.births is None:
            return np.array([self.cautious_rate]), np.ones(1)
        rates = np.geomspace(self.unlikely_rate(0.99), self.unlikely_rate(1e-8), PLAUSIBLE_RATES)
        return np.minimum(rates, 0.99), special.softmax((self.cases + 1) * np.log(rates) - rates * self.births)

    def count_dispersion(self, births: Floats) -> Floats:
        """Variance over mean of a count among so many births, with the baseline's own error added."""
        return np.ones_like(births) if self.births is None else 1 + births / self.births


@dataclass(frozen=True)
class Variation:
    dispersion: float  # Pearson's χ² over its degrees of freedom, at least 1
    p: float | None  # None where the periods are too few or too thin to say


def variation(*, cases: Series, births: Series) -> Variation:
    """Whether periods differ more than Poisson counts at one rate would."""
    events, sizes = series.cases_and_births(cases, births)
    events, sizes = events[sizes > 0], sizes[sizes > 0]
    if events.size < 3 or events.mean() < 1:
        return Variation(1.0, None)
    expected = events.sum() * sizes / sizes.sum()
    chi2 = float(((events - expected) ** 2 / expected).sum())
    return Variation(max(1.0, chi2 / (events.size - 1)), float(special.chdtrc(events.size - 1, chi2)))
