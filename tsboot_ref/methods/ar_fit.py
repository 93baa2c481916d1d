"""Fit an autoregression by Yule-Walker or by least squares, and choose its order."""

import math
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel, summing_kernel
from tsboot_ref.base.errors import InputError


@dataclass(frozen=True)
class ArFit:
    """x[t] − centre = intercept + Σ coefficients[j] (x[t−1−j] − centre) + residual."""

    centre: float
    intercept: float
    coefficients: Floats
    residuals: Floats


@summing_kernel
def autocovariances(centred: Floats, max_lag: int) -> Floats:
    """Lags 0 to `max_lag` about zero, with divisor n."""
    n = len(centred)
    out = np.zeros(max_lag + 1)
    for lag in range(min(max_lag + 1, n)):
        later, total = centred[lag:], 0.0
        for t in range(n - lag):
            total += centred[t] * later[t]
        out[lag] = total / n
    return out


@kernel
def levinson(gamma: Floats) -> tuple[Floats, Floats]:
    """Row k of the first result holds the AR(k) coefficients; the second, each order's variance."""
    order = len(gamma) - 1
    coefficients, variances = np.zeros((order + 1, order)), np.empty(order + 1)
    variances[0] = gamma[0]
    for k in range(1, order + 1):
        unexplained = gamma[k]
        for j in range(k - 1):
            unexplained -= coefficients[k - 1, j] * gamma[k - 1 - j]
        partial = unexplained / variances[k - 1]
        for j in range(k - 1):
            coefficients[k, j] = coefficients[k - 1, j] - partial * coefficients[k - 1, k - 2 - j]
        coefficients[k, k - 1] = partial
        variances[k] = variances[k - 1] * (1 - partial * partial)
    return coefficients, variances


def _regression(centred: Floats, order: int) -> Floats:
    """Columns: 1, the lags from 1 to `order`, and the value that they predict."""
    n = len(centred)
    lags = [centred[order - lag : n - lag] for lag in range(1, order + 1)]
    return np.column_stack([np.ones(n - order), *lags, centred[order:]])


def _standardised(x: Floats) -> Floats:
    return (x - x.mean()) / (x.std() or 1.0)


def fit_ar(x: Floats, order: int, how: str) -> ArFit:
    """`how` is "ols", with an intercept, or "yule-walker", about the series' mean."""
    most = (len(x) - 2) // 2 if how == "ols" else len(x) - 2
    if order > most:
        raise InputError(f"order must be at most {most} for {len(x)} observations; got {order}.")
    scaled, scale = _standardised(x), x.std()
    table = _regression(scaled, order)
    if how == "ols":
        solution = np.linalg.lstsq(table[:, :-1], table[:, -1])[0]
    else:
        solution = np.append(0.0, levinson(autocovariances(scaled, order))[0][order])
    residuals = scale * (table[:, -1] - table[:, :-1] @ solution)
    return ArFit(float(x.mean()), scale * solution[0], solution[1:], residuals)


def highest_order(n: int, columns: int = 1) -> int:
    """The search ends at 10 log10(n), or with one coefficient for every four observations."""
    return min(int(10 * math.log10(n)), n // (4 * columns))


def penalty(criterion: str, rows: int) -> float:
    """What "aic" or "bic" charges for a coefficient."""
    return 2.0 if criterion == "aic" else math.log(rows)


def best_order(x: Floats, how: str, criterion: str) -> int:
    """The order up to `highest_order` with the least AIC or BIC."""
    n, scaled, most = len(x), _standardised(x), highest_order(len(x))
    if how == "ols":
        # Every order predicts the same rows, so one QR gives all their residual sums of squares.
        explained = np.asarray(np.linalg.qr(_regression(scaled, most), mode="r"))[1:, -1] ** 2
        rows, variances = n - most, np.cumsum(explained[::-1])[::-1]
    else:
        rows, variances = n, levinson(autocovariances(scaled, most))[1]
    floor = 1e-20 * variances[0] + 1e-300  # an exact fit leaves only rounding error to explain
    charges = penalty(criterion, rows) * np.arange(most + 1)
    return int(np.argmin(rows * np.log(np.fmax(variances, floor)) + charges))


def aic_order(x: Floats, how: str) -> int:
    return best_order(x, how, "aic")
