"""The true number of deaths from one cause, estimated from autopsies (Yoshimura and Tanaka)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from apps.methods.arrays import Floats
from apps.methods.distributions import gamma_limits, normal_quantile
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import counts, non_negative, refuse, tail_of

Model = Literal["random", "preferential"]
Counts = Iterable[float]

FEW_AUTOPSIES = 10
SMALLEST_DISCOUNT = 1e-6
# Past this share of the standard error, one autopsy weighs so much that the normal interval covers too seldom.
FRAGILE_STEP = 0.4


@dataclass(frozen=True)
class Misdiagnosis:
    model: str
    certified: int
    estimate: float
    variance: float
    se: float
    interval: tuple[float, float]
    gamma_interval: tuple[float, float]
    bias: float
    statistic: float | None
    p: float | None
    error_rate: float | None
    error_rate_corrected: float | None
    error_rate_se: float | None
    by_category: tuple[float, ...]
    variance_by_category: tuple[float, ...]
    discount: tuple[float, ...]
    few_autopsies: tuple[int, ...]
    largest_step: float
    fragile: bool


@dataclass(frozen=True)
class AutopsyTable:
    """One row for each certified cause; the first is the cause of interest."""

    deaths: Floats
    autopsies: Floats
    found: Floats
    confirmed: Floats


def misdiagnosis(
    *,
    deaths: ArrayLike,
    autopsies: ArrayLike,
    found: ArrayLike,
    confirmed: ArrayLike,
    model: Model = "random",
    discount: ArrayLike | None = None,
    confidence: float = 0.95,
) -> Misdiagnosis:
    """Correct the certified deaths of category 0 for misdiagnosis in both directions.

    Of y deaths certified in a category, n had an autopsy, which found the cause of interest in x₀ and confirmed
    the certificate in xⱼ. The category holds τⱼ = y·x₀/n deaths from the cause if autopsies are a `random` sample.
    If they are `preferential`, a rightly certified death being chosen only π times as often,
    τⱼ = π·y·x₀/(π·n + (1 − π)·xⱼ), without the leading π in category 0. The estimate τ and its variance V are sums
    over categories, (τ − y₀)²/V tests the certified number, and the error rate is y₀/τ − 1.

    `gamma_interval` is not in the paper. It treats τ as a weighted sum of rare counts (Fay and Feuer 1997), and is
    the one to read when the result is `fragile`: one more autopsy finding would move τ by `largest_step`.
    """
    if model not in ("random", "preferential"):
        raise MethodError(N_("The model is either random or preferential."), field="model")
    tail = tail_of(confidence)
    table = _checked_table(deaths=deaths, autopsies=autopsies, found=found, confirmed=confirmed)
    discounts = _discounts(table, model, discount)
    parts = _contributions(table, discounts)
    variances, bias = _random_errors(table, parts) if model == "random" else _preferential_errors(table, discounts)

    certified, estimate, variance = float(table.deaths[0]), float(parts.sum()), float(variances.sum())
    se = variance**0.5
    margin = normal_quantile(tail) * se
    statistic = (estimate - certified) ** 2 / variance if variance else None
    error_rate = certified / estimate - 1 if estimate else None
    step = _largest_step(table, discounts)
    return Misdiagnosis(
        model=model,
        certified=int(certified),
        estimate=estimate,
        variance=variance,
        se=se,
        interval=(max(0.0, estimate - margin), estimate + margin),
        gamma_interval=gamma_limits(estimate, variance, step, tail),
        bias=bias,
        statistic=statistic,
        p=None if statistic is None else float(special.chdtrc(1, statistic)),
        error_rate=error_rate,
        error_rate_corrected=None if error_rate is None else error_rate - certified * variance / estimate**3,
        error_rate_se=certified * se / estimate**2 if estimate else None,
        by_category=tuple(parts.tolist()),
        variance_by_category=tuple(variances.tolist()),
        discount=tuple(discounts.tolist()),
        few_autopsies=tuple(np.flatnonzero(table.autopsies <= FEW_AUTOPSIES).tolist()),
        largest_step=step,
        fragile=step > FRAGILE_STEP * se,
    )


def _checked_table(*, deaths: ArrayLike, autopsies: ArrayLike, found: ArrayLike, confirmed: ArrayLike) -> AutopsyTable:
    """The four columns, checked to be a table that can occur."""
    y = counts(deaths, "deaths")
    n = counts(autopsies, "autopsies", like=y)
    x0 = counts(found, "found", like=y)
    xj = counts(confirmed, "confirmed", like=y)
    for fault in impossible_cells(y, n, x0, xj):
        raise fault
    refuse(n == 0, N_("A category needs at least one autopsy: merge it with another."), "autopsies")
    return AutopsyTable(y, n, x0, xj)


def impossible_cells(deaths: Counts, autopsies: Counts, found: Counts, confirmed: Counts) -> Iterator[MethodError]:
    """An error for each row that cannot occur, so that a form can mark them all at once."""
    too_many = N_("There are more findings than autopsies.")
    for index, (y, n, x0, xj) in enumerate(zip(deaths, autopsies, found, confirmed, strict=True)):
        if n > y:
            yield MethodError(N_("There are more autopsies than deaths."), field="autopsies", index=index)
        elif max(x0, xj) > n:
            yield MethodError(too_many, field="found" if x0 > n else "confirmed", index=index)
        elif index == 0 and x0 != xj:
            message = N_("The first row is the cause of interest, so found and confirmed must be the same number.")
            yield MethodError(message, field="confirmed", index=index)
        elif index > 0 and x0 + xj > n:
            yield MethodError(N_("Found and confirmed together exceed the autopsies."), field="confirmed", index=index)


def _discounts(table: AutopsyTable, model: Model, given: ArrayLike | None) -> Floats:
    if model == "random":
        if given is not None:
            raise MethodError(N_("Discounts belong to the preferential model."), field="discount")
        return np.ones_like(table.deaths)
    if given is None:
        rates = table.autopsies / table.deaths
        return np.asarray(rates / rates.max())
    discounts = non_negative(given, "discount", like=table.deaths)
    wrong = (discounts < SMALLEST_DISCOUNT) | (discounts > 1)
    refuse(wrong, N_("A discount must be above 0 and at most 1."), "discount")
    return discounts


def _contributions(table: AutopsyTable, discounts: Floats) -> Floats:
    """τⱼ. With every discount at 1 this is the random model's y·x₀/n."""
    parts = table.deaths * table.found / (discounts * table.autopsies + (1 - discounts) * table.confirmed)
    parts[1:] *= discounts[1:]
    return parts


def _random_errors(table: AutopsyTable, parts: Floats) -> tuple[Floats, float]:
    y, n = table.deaths, table.autopsies
    return np.maximum(0, (1 - n / y) * parts * (y - parts) / n), 0.0


def _preferential_errors(table: AutopsyTable, pi: Floats) -> tuple[Floats, float]:
    """Each category's variance and the summed bias, by the paper's equation 15."""
    y, n = table.deaths, table.autopsies
    tau = _contributions(table, pi)
    rho = y * table.confirmed / (pi * n + (1 - pi) * table.confirmed)
    u = y - (1 - pi) * rho
    scale = pi * n * y**2
    variances = tau * (u - tau) / n + (1 - pi) * tau**2 * rho * (u + pi * y) / scale
    biases = (1 - pi) * tau * rho * u / scale
    # u − π·ρ equals y − ρ; taken from the counts, it is exactly 0 when every autopsy agreed.
    wrongly_certified = y * pi * (n - table.confirmed) / (pi * n + (1 - pi) * table.confirmed)
    variances[0] = (u**2 * rho * wrongly_certified / scale)[0]
    biases[0] = -((1 - pi) * rho * wrongly_certified * u / scale)[0]
    return np.maximum(0, variances), float(biases.sum())


def _largest_step(table: AutopsyTable, discounts: Floats) -> float:
    """The most deaths that a single autopsy stands for, among categories with deaths left unexamined."""
    y, n = table.deaths, table.autopsies
    weights = discounts * y / (discounts * n + (1 - discounts) * table.confirmed)
    return float(np.where(n < y, weights, 0).max())
