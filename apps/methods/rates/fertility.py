"""The total fertility rate."""

from dataclasses import dataclass

import numpy as np

from apps.methods import inputs
from apps.methods.inputs import Interval, Numbers
from apps.methods.rates.adjusted import adjusted_rate


@dataclass(frozen=True)
class FertilityRate:
    rate: float
    variance: float
    gamma: Interval
    age_specific: tuple[float, ...]  # births for each woman


def fertility_rate(
    *, births: Numbers, women: Numbers, width: float | Numbers = 5, confidence: float = 0.95
) -> FertilityRate:
    """Σ width × births/women over the mother's age classes (Kataoka 1999, section 4(2)).

    It is an adjusted rate whose weights are the widths, and takes the same gamma limits.
    """
    born = inputs.amounts(births, "births")
    mothers = inputs.amounts(women, "women", like=born)
    if isinstance(width, int | float):
        width = np.full(born.size, inputs.positive(width, "width"))
    widths = inputs.positives(width, "width", like=born)
    rates = inputs.specific_rates(born, mothers, "women")
    total = adjusted_rate(cases=born, population=mothers, standard=widths, per=widths.sum(), confidence=confidence)
    return FertilityRate(total.rate, total.variance, total.gamma, tuple(rates.tolist()))
