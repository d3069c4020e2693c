"""Whether a period's excess resembles that of the periods before it."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from apps.methods.defects import series
from apps.methods.defects.series import Series
from apps.methods.defects.simulated import simulated_p, with_replicates
from apps.methods.errors import N_, MethodError

FEWEST_PERIODS = 8


@dataclass(frozen=True)
class Autocorrelation:
    coefficients: tuple[float, ...]  # from lag 1
    bound: float  # about 95% of them lie within ± this by chance
    ljung_box: float
    df: int
    p: float  # from the χ² law, which rejects too often in short or thin series
    simulated_p: float


def autocorrelation(
    *, cases: Series, births: Series, lags: int | None = None, replicates: int = 999, seed: int = 0
) -> Autocorrelation:
    """Autocorrelations of the Pearson residuals from one constant rate, and Ljung and Box's (1978) Q on them.

    Q = n(n + 2)·Σ r²/(n − lag). Lags run to 12, or to half the series. An unreported period adds nothing to any sum.
    """
    events, sizes = series.cases_and_births(cases, births)
    reported = sizes > 0
    size = int(reported.sum())
    if size < FEWEST_PERIODS:
        message = N_("An autocorrelation needs at least %(least)s reported periods.")
        raise MethodError(message, field="cases", least=FEWEST_PERIODS)
    if not events.any():
        raise MethodError(N_("There are no cases to test."), field="cases")
    longest = min(12, size // 2) if lags is None else series.whole_between(lags, "lags", 1, min(120, size - 1))

    expected = events.sum() * sizes / sizes.sum()
    residuals = (with_replicates(events, sizes, replicates, seed) - expected) / np.sqrt(np.where(reported, expected, 1))
    residuals -= reported * residuals.sum(axis=1, keepdims=True) / size
    steps = np.arange(1, longest + 1)
    products = np.column_stack([np.einsum("ij,ij->i", residuals[:, lag:], residuals[:, :-lag]) for lag in steps])
    coefficients = products / np.maximum((residuals**2).sum(axis=1, keepdims=True), 1e-12)
    q = size * (size + 2) * (coefficients**2 / (size - steps)).sum(axis=1)
    return Autocorrelation(
        coefficients=tuple(coefficients[0].tolist()),
        bound=1.96 / size**0.5,
        ljung_box=float(q[0]),
        df=longest,
        p=float(special.chdtrc(longest, q[0])),
        simulated_p=simulated_p(q),
    )
