"""Fit a GARCH with a constant mean, by Gaussian quasi-maximum likelihood."""

import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError, warn

_BACKCAST_DECAY, _BACKCAST_SPAN = 0.94, 75
_LEAST_CONSTANT, _COLLAPSED = 1e-8, 1e-6  # as shares of the series' variance
#: The ARCH and GARCH totals from which the optimiser sets out, since there may be several peaks.
_STARTS = ((0.05, 0.9), (0.2, 0.5), (0.3, 0.0))
_INTEGRATED, _SOME_ARCH = 1 - 1e-6, 0.01
#: The log likelihood that an explosive fit must gain to be believed: a one-sided test at 0.5%.
_EXPLOSIVE_GAIN = 3.32


@dataclass(frozen=True)
class GarchFit:
    """variance[t] = constant + Σ arch[j] (x[t−1−j] − mean)² + Σ garch[j] variance[t−1−j]."""

    mean: float
    constant: float
    arch: Floats
    garch: Floats
    #: Each deviation over its fitted standard deviation.
    residuals: Floats


class Likelihood:
    """Of the standardised series. Its parameters are the mean, the constant, `arch` and `garch`."""

    def __init__(self, x: Floats, p: int) -> None:
        self.centre, self.scale, self.p = float(x.mean()), float(x.std()), p
        self.scaled = (x - self.centre) / self.scale
        # Before the series, squares and variances are a weighted average of the first squares.
        first = self.scaled[:_BACKCAST_SPAN] ** 2
        self.backcast = float(np.average(first, weights=_BACKCAST_DECAY ** np.arange(len(first))))

    def loss(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the average log likelihood, and its gradient."""
        return _loss(self.scaled, parameters, self.p, self.backcast)[:2]

    def variances(self, parameters: Floats) -> Floats:
        return _loss(self.scaled, parameters, self.p, self.backcast)[2]

    def climb(self, start: Floats, most: float = 1.0) -> Any:
        """The nearest peak at which the ARCH and GARCH coefficients sum to `most` or less."""
        from scipy.optimize import minimize

        summed = np.append([0.0, 0.0], np.ones(len(start) - 2))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Values in x were outside bounds")  # older scipy's
            return minimize(
                self.loss,
                start,
                jac=True,
                method="SLSQP",
                bounds=[(-10, 10), (_LEAST_CONSTANT, 10), *[(0, most)] * (len(start) - 2)],
                constraints={
                    "type": "ineq",
                    "fun": lambda v: most - summed @ v,
                    "jac": lambda v: -summed,
                },
                options={"ftol": 1e-12, "maxiter": 300},
            )


def fit_garch(x: Floats, p: int, q: int) -> GarchFit:
    """With `p` lagged squares and `q` lagged variances."""
    likelihood = Likelihood(x, p)
    starts = {(a, b * (q > 0)) for a, b in _STARTS}
    peaks = [
        likelihood.climb(np.array([0, 1 - a - b, *[a / p] * p, *[b / max(q, 1)] * q]))
        for a, b in sorted(starts)
    ]
    found = [peak for peak in peaks if peak.success and math.isfinite(peak.fun)]
    if not found:
        raise InputError(
            f"the GARCH fit failed ({peaks[0].message}). It needs returns, not prices, with no "
            "long run of one value. Try lower orders, or use blocks."
        )
    best = min(found, key=lambda peak: peak.fun)
    (mean, constant), arch, garch = best.x[:2], best.x[2 : 2 + p], best.x[2 + p :]
    variances = likelihood.variances(best.x)
    # With no ARCH term, a sum of 1 only says that the variance never moves.
    if arch.sum() + garch.sum() > _INTEGRATED and arch.sum() > _SOME_ARCH:
        _doubt_persistence(likelihood, best)
    if variances.min() < _COLLAPSED:
        raise InputError(
            "the GARCH fit failed: its variance collapses to 0, as it does on a long run of one "
            "value. Drop the times at which nothing moves, or use blocks."
        )
    residuals = (likelihood.scaled - mean) / np.sqrt(variances)
    centre, scale = likelihood.centre, likelihood.scale
    return GarchFit(centre + scale * mean, constant * scale**2, arch, garch, residuals)


def _doubt_persistence(likelihood: Likelihood, best: Any) -> None:
    free = likelihood.climb(best.x, most=3.0)
    advice = "Give returns, not prices. If the variance trends or breaks, use Wild."
    if (best.fun - free.fun) * len(likelihood.scaled) > _EXPLOSIVE_GAIN:
        raise InputError(
            "the GARCH fit failed: its variance is explosive (the coefficients sum to "
            f"{free.x[2:].sum():.3f}), so resamples would never settle. {advice}"
        )
    warn(
        "the fitted GARCH coefficients sum to 1, so the variance has no level to return to, and "
        f"resamples may stray far from the series. {advice}"
    )


@kernel
def _loss(x: Floats, parameters: Floats, p: int, backcast: float) -> tuple[float, Floats, Floats]:
    n, count = len(x), len(parameters)
    mean, variances, slopes = parameters[0], np.empty(n), np.zeros((n, count))
    total, gradient = 0.0, np.zeros(count)
    for t in range(n):
        variance, slopes[t, 1] = parameters[1], 1.0
        for k in range(2, count):
            then = t + 1 - k if k < 2 + p else t + 1 + p - k
            if then < 0:
                term = backcast
            elif k < 2 + p:
                term = (x[then] - mean) ** 2
                slopes[t, 0] -= 2 * parameters[k] * (x[then] - mean)
            else:
                term = variances[then]
                for j in range(count):
                    slopes[t, j] += parameters[k] * slopes[then, j]
            variance += parameters[k] * term
            slopes[t, k] += term
        variances[t] = variance = max(variance, _LEAST_CONSTANT)
        square = (x[t] - mean) ** 2 / variance
        total += math.log(variance) + square
        gradient[0] -= 2 * (x[t] - mean) / variance
        for j in range(count):
            gradient[j] += (1 - square) / variance * slopes[t, j]
    return total / (2 * n), gradient / (2 * n), variances
