"""R's `acf`, `ar` and `ar.ols`, for one series."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.base.arguments import choice, flag, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import as_sample
from tsboot_ref.methods.ar_fit import autocovariances, levinson

# R judges the rank of X'X with this tolerance.
_RANK_TOLERANCE = 1e-7


@dataclass(frozen=True, eq=False)
class AcfResult:
    """`acf[i]` belongs to `lag[i]`, counted in observations."""

    acf: Floats
    lag: Ints


@dataclass(frozen=True, eq=False)
class ArResult:
    """x[t] − x_mean = x_intercept + Σ ar[j] (x[t−1−j] − x_mean) + resid[t].

    The first `order` residuals are NaN. `aic` is each tried order's excess over the best.
    """

    order: int
    ar: Floats
    var_pred: float
    x_mean: float
    x_intercept: float
    aic: Floats
    resid: Floats
    partialacf: Floats | None = None


def _centred(x: Any, demean: bool, needed_by: str) -> tuple[Floats, float]:
    values = as_sample(x, allow_constant=needed_by == "acf").one_series(needed_by)
    centre = float(values.mean()) if flag("demean", demean) else 0.0
    return values - centre, centre


def _usual_lags(n: int) -> int:
    return min(n - 1, math.floor(10 * math.log10(n)))


def _highest_order(order_max: int | None, n: int, low: int) -> int:
    if order_max is None:
        return _usual_lags(n)
    return whole_number("order_max", order_max, low, n - 1)


def acf(
    x: Any,
    lag_max: int | None = None,
    type: str = "correlation",
    plot: bool = False,
    demean: bool = True,
) -> AcfResult:
    """R's `acf`: autocorrelations, autocovariances or partial autocorrelations.

    Parameters
    ----------
    x : array_like or Series
        One series, with no missing values.
    lag_max : int, optional
        The highest lag. The default is 10 log10(n), rounded down.
    type : {"correlation", "covariance", "partial"}
        What to compute. Partial autocorrelations start at lag 1, and the others at lag 0.
    plot : bool
        Accepted so that R's `plot=FALSE` carries over. Nothing is drawn.
    demean : bool
        Whether to subtract the mean first.

    Returns
    -------
    AcfResult
        The values as `acf`, and their lags as `lag`.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.acf(datasets.load("nile"), lag_max=2).acf.round(3)
    array([1.   , 0.498, 0.385])
    """
    centred, _ = _centred(x, demean, "acf")
    n = len(centred)
    lags = _usual_lags(n) if lag_max is None else min(whole_number("lag_max", lag_max, 0), n - 1)
    gamma = autocovariances(centred, lags)
    if choice("type", type, ("correlation", "covariance", "partial")) == "partial":
        return AcfResult(np.diag(levinson(gamma)[0], -1), np.arange(1, lags + 1))
    with np.errstate(invalid="ignore"):  # a constant series has no correlations
        return AcfResult(gamma if type == "covariance" else gamma / gamma[0], np.arange(lags + 1))


def ar(
    x: Any,
    aic: bool = True,
    order_max: int | None = None,
    method: str = "yule-walker",
    demean: bool = True,
) -> ArResult:
    """R's `ar`: fit an autoregression.

    Parameters
    ----------
    x : array_like or Series
        One series, with no missing values.
    aic : bool
        Whether to choose the order with the least AIC. Otherwise it is `order_max`.
    order_max : int, optional
        The highest order. The default is 10 log10(n), rounded down.
    method : {"yule-walker", "yw", "ols"}
        The Yule-Walker equations, or least squares as in `ar_ols`.
    demean : bool
        Whether to subtract the mean first.

    Returns
    -------
    ArResult
        `order`, the coefficients `ar`, `var_pred`, `x_mean`, `x_intercept`, `aic` and `resid`.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.ar(datasets.load("nile")).ar.round(4)
    array([0.4081, 0.1812])
    """
    if choice("method", method, ("yule-walker", "yw", "ols")) == "ols":
        return ar_ols(x, aic, order_max, demean)
    centred, centre = _centred(x, demean, "ar")
    n = len(centred)
    highest = _highest_order(order_max, n, low=1)
    coefficients, variances = levinson(autocovariances(centred, highest))
    scores = n * np.log(variances) + 2 * np.arange(highest + 1)
    order = int(np.argmin(scores)) if flag("aic", aic) else highest
    fitted = coefficients[order, :order]
    spare = n - order - 1
    return ArResult(
        order=order,
        ar=fitted,
        var_pred=float(variances[order] * n / spare) if spare else math.inf,
        x_mean=centre,
        x_intercept=0.0,
        aic=scores - scores.min(),
        resid=_padded(np.convolve(centred, [1, *-fitted], mode="valid"), n),
        partialacf=np.diag(coefficients, -1),
    )


def ar_ols(
    x: Any,
    aic: bool = True,
    order_max: int | None = None,
    demean: bool = True,
    intercept: bool | None = None,
) -> ArResult:
    """R's `ar.ols`: fit an autoregression by least squares.

    Parameters
    ----------
    x : array_like or Series
        One series, with no missing values.
    aic : bool
        Whether to choose the order with the least AIC. Otherwise it is `order_max`.
    order_max : int, optional
        The highest order. The default is 10 log10(n), rounded down.
    demean : bool
        Whether to subtract the mean first.
    intercept : bool, optional
        Whether to fit a constant too. The default follows `demean`.

    Returns
    -------
    ArResult
        `order`, the coefficients `ar`, `var_pred`, `x_mean`, `x_intercept`, `aic` and `resid`.

    Examples
    --------
    >>> from tsboot_ref import datasets, r
    >>> r.ar_ols(datasets.load("nile"), aic=False, order_max=1).ar.round(4)
    array([0.5043])
    """
    centred, centre = _centred(x, demean, "ar_ols")
    n, scale = len(centred), float(centred.std(ddof=1))
    constant = flag("intercept", demean if intercept is None else intercept)
    highest = _highest_order(order_max, n, low=0)
    orders = range(0 if flag("aic", aic) else highest, highest + 1)
    fits = _regressions(centred / scale, orders, constant)
    variances = np.array([np.mean(residuals**2) for _, residuals in fits])
    with np.errstate(divide="ignore"):
        scores = n * np.log(variances) + 2 * np.array(orders[: len(fits)])
    best = int(np.argmin(scores))
    solution, residuals = fits[best]
    return ArResult(
        order=orders[best],
        ar=solution[int(constant) :],
        var_pred=float(variances[best] * scale**2),
        x_mean=centre,
        x_intercept=float(solution[0] * scale) if constant else 0.0,
        aic=scores - scores[best],
        resid=_padded(residuals * scale, n),
    )


def _regressions(series: Floats, orders: range, constant: bool) -> list[tuple[Floats, Floats]]:
    """Coefficients and residuals for each order, up to the first that is singular."""
    fits: list[tuple[Floats, Floats]] = []
    for order in orders:
        windows = sliding_window_view(series, order + 1)[:, ::-1]
        design = np.column_stack([np.ones((len(windows), int(constant))), windows[:, 1:]])
        if _is_singular(design.T @ design):
            problem = f"the lags of an AR({order}) are collinear or outnumber the observations"
            if not fits:
                raise InputError(f"{problem}. Lower order_max.")
            warn(f"{problem}, so only lower orders were tried.")
            break
        solution = np.linalg.lstsq(design, windows[:, 0])[0]
        fits.append((solution, windows[:, 0] - design @ solution))
    return fits


def _is_singular(square: Floats) -> bool:
    new_parts = np.abs(np.diag(np.linalg.qr(square, mode="r")))
    return bool((new_parts <= _RANK_TOLERANCE * np.linalg.norm(square, axis=0)).any())


def _padded(residuals: Floats, n: int) -> Floats:
    return np.append(np.full(n - len(residuals), np.nan), residuals)
