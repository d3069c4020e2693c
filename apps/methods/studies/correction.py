"""How the ratio of true to certified deaths moves over the years (Yoshimura and Tanaka)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from apps.methods.arrays import Floats
from apps.methods.errors import N_, MethodError
from apps.methods.inputs import counts, non_negative, refuse

MAX_YEARS = 200
SMALLEST_VARIANCE = 1e-12
# The exponential's slope is searched over corrections that change up to e^10-fold from the first year to the last.
WIDEST_LOG_CHANGE = 10.0


@dataclass(frozen=True)
class ChiSquare:
    chi2: float
    df: int
    p: float


@dataclass(frozen=True)
class ConstantCorrection:
    gamma: float
    se: float
    fitted: tuple[float, ...]
    fit: ChiSquare


@dataclass(frozen=True)
class SteppedCorrection:
    gamma: float
    se: float
    last_year: int
    fitted: tuple[float, ...]
    fit: ChiSquare
    against_unit: ChiSquare


@dataclass(frozen=True)
class ExponentialCorrection:
    gamma: float
    percent_per_year: float
    fitted: tuple[float, ...]
    fit: ChiSquare
    against_constant: ChiSquare


@dataclass(frozen=True)
class CorrectionOverYears:
    ratio: tuple[float, ...]
    constant: ConstantCorrection
    unit: ChiSquare
    pooled_unit: ChiSquare
    step: SteppedCorrection
    exponential: ExponentialCorrection | None


@dataclass(frozen=True)
class _Ratios:
    """Each year's τ/y₀ with its weight y₀²/V."""

    years: Floats
    values: Floats
    weights: Floats
    certified: Floats

    def pooled_excess(self) -> float:
        """(Στ − Σy₀)²/ΣV."""
        return float((self.certified @ (self.values - 1)) ** 2 / np.sum(self.certified**2 / self.weights))

    def residual(self, fitted: Floats) -> float:
        return float(self.weights @ (self.values - fitted) ** 2)

    def best_multiple(self, shape: Floats) -> tuple[float, float]:
        """The weighted least-squares γ in γ·shape, and its standard error."""
        information = float(self.weights @ shape**2)
        return float(self.weights @ (shape * self.values)) / information, information**-0.5


def correction_over_years(
    *,
    years: ArrayLike,
    certified: ArrayLike,
    estimates: ArrayLike,
    variances: ArrayLike,
    step_year: int | None = None,
) -> CorrectionOverYears:
    """Fit τ(t) = γ(t)·y₀(t) by weighted least squares, each year's τ being normal with known variance.

    `constant` has one γ, and `unit` tests γ = 1 within it. `step` has γ up to `last_year` and 1 afterwards; unless
    `step_year` is given, the best year is searched, and the p of `against_unit` is multiplied by the number of years
    tried. `exponential` has γ·e^(β·(t − t₀)) and needs three years. Each `fit` is the residual χ²: a small p rejects
    that form.

    With few autopsies a year's variance rises and falls with its estimate, and the weights pull γ down. `pooled_unit`,
    which is not in the paper, tests the sum of all years without weights and keeps nearer its level.
    """
    ratios = _checked_ratios(years, certified, estimates, variances)
    level = np.ones_like(ratios.years)
    gamma, se = ratios.best_multiple(level)
    fit = _chi_square(ratios.residual(gamma * level), level.size - 1)
    return CorrectionOverYears(
        ratio=tuple(ratios.values.tolist()),
        constant=ConstantCorrection(gamma, se, (gamma,) * level.size, fit),
        unit=_chi_square(((gamma - 1) / se) ** 2, 1),
        pooled_unit=_chi_square(ratios.pooled_excess(), 1),
        step=_step(ratios, step_year),
        exponential=_exponential(ratios, fit.chi2) if level.size > 2 else None,
    )


def _checked_ratios(years: ArrayLike, certified: ArrayLike, estimates: ArrayLike, variances: ArrayLike) -> _Ratios:
    t = counts(years, "years")
    if not 2 <= t.size <= MAX_YEARS:
        raise MethodError(N_("Give between 2 and %(limit)s years."), field="years", limit=MAX_YEARS)
    y = counts(certified, "certified", like=t)
    tau = non_negative(estimates, "estimates", like=t)
    v = non_negative(variances, "variances", like=t)
    refuse(np.diff(t, prepend=-1) <= 0, N_("The years must rise from row to row."), "years")
    refuse(y == 0, N_("A year needs at least one certified death."), "certified")
    refuse(v < SMALLEST_VARIANCE, N_("A variance must be above 0."), "variances")
    return _Ratios(t, tau / y, y**2 / v, y)


def _chi_square(chi2: float, df: int, *, tries: int = 1) -> ChiSquare:
    chi2 = max(0.0, chi2)
    return ChiSquare(chi2, df, min(1.0, tries * float(special.chdtrc(df, chi2))))


def _step(ratios: _Ratios, step_year: int | None) -> SteppedCorrection:
    years = ratios.years
    if step_year is not None and not years[0] <= step_year < years[-1]:
        raise MethodError(N_("The step must come in or after the first year, and before the last."), field="step_year")
    candidates = years[:-1].tolist() if step_year is None else [step_year]

    def fitted_until(last_year: float) -> SteppedCorrection:
        before = years <= last_year
        gamma, se = ratios.best_multiple(before.astype(float))
        fitted = np.where(before, gamma, 1.0)
        return SteppedCorrection(
            gamma=gamma,
            se=se,
            last_year=int(last_year),
            fitted=tuple(fitted.tolist()),
            # No degree of freedom is taken for the search: a clear step leaves no choice of year.
            fit=_chi_square(ratios.residual(fitted), years.size - 1),
            against_unit=_chi_square(((gamma - 1) / se) ** 2, 1, tries=len(candidates)),
        )

    return min(map(fitted_until, candidates), key=lambda step: step.fit.chi2)


def _exponential(ratios: _Ratios, constant_residual: float) -> ExponentialCorrection:
    from scipy.optimize import minimize_scalar

    span = float(np.ptp(ratios.years))
    elapsed = (ratios.years - ratios.years[0]) / span

    def curve(log_change: float) -> Floats:
        shape = np.exp(log_change * elapsed)
        return np.asarray(ratios.best_multiple(shape)[0] * shape)

    def residual(log_change: float) -> float:
        return ratios.residual(curve(log_change))

    # The residual can have several minima: find the lowest on a grid, then refine it.
    grid, spacing = np.linspace(-WIDEST_LOG_CHANGE, WIDEST_LOG_CHANGE, 41, retstep=True)
    start = min(sorted(grid, key=abs), key=residual)
    refined = minimize_scalar(residual, bounds=(start - spacing, start + spacing), options={"xatol": 1e-10})
    log_change = float(min(start, refined.x, key=residual))
    fitted = curve(log_change)
    return ExponentialCorrection(
        gamma=float(fitted[0]),
        percent_per_year=100 * float(np.expm1(log_change / span)),
        fitted=tuple(fitted.tolist()),
        fit=_chi_square(residual(log_change), elapsed.size - 2),
        against_constant=_chi_square(constant_residual - residual(log_change), 1),
    )
