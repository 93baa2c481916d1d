"""Autocorrelations, autoregressions and spectra."""

from typing import Any

import numpy as np

from tsboot_ref.methods.ar_fit import levinson
from tsboot_ref.r import autoregression, filters
from tsboot_ref.r.base import arima_models
from tsboot_ref.r.base.structures import NCOL, na_fail
from tsboot_ref.r.base.table import call, option, provides, require
from tsboot_ref.r.base.time_series import embed, span_of, ts_intersect
from tsboot_ref.r.values import List, array, attributes, columns_of, doubles, fields, names_of


def _usual_lags(n: int, columns: int = 1) -> int:
    return int(10 * np.log10(n / columns))


def _covariances(table: Any, lags: int) -> Any:
    """Element [k, u, v] pairs column u with column v, k steps earlier. NA pairs are left out."""
    known, filled, n = (~np.isnan(table)).astype(float), np.nan_to_num(table), len(table)
    return np.array(
        [
            filled[k:].T @ filled[: n - k] / (known[k:].T @ known[: n - k] + k)
            for k in range(lags + 1)
        ]
    )


@provides("acf", "forecast::Acf")
def acf(
    x: Any,
    lag_max: Any = None,
    type: Any = "correlation",
    plot: Any = True,
    na_action: Any = na_fail,
    demean: Any = True,
    **_: Any,
) -> Any:
    kind = option(type, "correlation", "covariance", "partial")
    table = columns_of(call(na_action, x))
    n, columns = table.shape
    lags = min(_usual_lags(n, columns) if lag_max is None else int(lag_max), n - 1)
    values = _covariances(table - np.nanmean(table, axis=0) * bool(demean), lags)
    signs = np.where(np.tri(columns, k=-1), -1, 1)
    lag = np.arange(lags + 1)[:, None, None] * signs / span_of(x)[2]
    if kind == "partial":
        require(columns == 1, "partial autocorrelations of several series")
        values, lag = np.diag(levinson(values.ravel())[0], -1).reshape(-1, 1, 1), lag[1:]
    elif kind == "correlation":
        sizes = np.sqrt(np.diag(values[0]))
        values = np.clip(values / np.outer(sizes, sizes), -1, 1)
    return fields(["acf"], acf=values, type=kind, n_used=n, lag=lag)


@provides("pacf", "forecast::Pacf")
def pacf(x: Any, lag_max: Any = None, plot: Any = True, na_action: Any = na_fail, **_: Any) -> Any:
    return acf(x, lag_max, "partial", na_action=na_action)


@provides()
def ccf(
    x: Any,
    y: Any,
    lag_max: Any = None,
    type: Any = "correlation",
    plot: Any = True,
    na_action: Any = na_fail,
    **_: Any,
) -> Any:
    pair = ts_intersect(*(array(doubles(series), tsp=span_of(series)) for series in (x, y)))
    both = acf(pair, lag_max, type, na_action=na_action)

    def both_ways(name: str) -> Any:
        cube = np.asarray(both[name])
        return np.append(cube[:0:-1, 1, 0], cube[:, 0, 1]).reshape(-1, 1, 1)

    return fields(
        ["acf"], acf=both_ways("acf"), type=both["type"], n_used=len(pair), lag=both_ways("lag")
    )


def _series(x: Any, na_action: Any) -> Any:
    require(NCOL(x) == 1, "this method of ar for several series")
    values = doubles(call(na_action, x))
    require(not np.isnan(values).any(), "ar of a series with missing values")
    return values


def _ar_result(x: Any, fit: autoregression.ArResult, **more: Any) -> Any:
    n = len(fit.resid)
    parts = {
        "order": fit.order,
        "ar": fit.ar,
        "var_pred": fit.var_pred,
        "x_mean": fit.x_mean,
        "aic": array(fit.aic, [str(order) for order in range(len(fit.aic))]),
        "n_used": n,
        "partialacf": None if fit.partialacf is None else fit.partialacf.reshape(-1, 1, 1),
        "resid": array(fit.resid, tsp=attributes(x).get("tsp") if len(doubles(x)) == n else None),
        "frequency": span_of(x)[2],
        "x": x,
    }
    return fields(["ar"], **parts | more)


def _whole(number: Any) -> int | None:
    return None if number is None else round(float(number))


def _asymptotic_covariance(values: Any, fit: autoregression.ArResult) -> Any:
    gamma = _covariances((values - fit.x_mean)[:, None], fit.order).ravel()
    lags = np.arange(fit.order)
    return np.linalg.inv(gamma[np.abs(lags[:, None] - lags)]) * fit.var_pred / len(values)


@provides()
def ar_yw(
    x: Any, aic: Any = True, order_max: Any = None, na_action: Any = na_fail, demean: Any = True
) -> Any:
    if NCOL(x) > 1:
        return _vector_ar(x, order_max, aic, False, demean, False)
    values = _series(x, na_action)
    fit = autoregression.ar(values, bool(aic), _whole(order_max), demean=bool(demean))
    return _ar_result(x, fit, asy_var_coef=_asymptotic_covariance(values, fit))


@provides()
def ar_ols(
    x: Any,
    aic: Any = True,
    order_max: Any = None,
    na_action: Any = na_fail,
    demean: Any = True,
    intercept: Any = None,
) -> Any:
    constant = bool(demean if intercept is None else intercept)
    if NCOL(x) > 1:
        return _vector_ar(x, order_max, aic, True, demean, constant)
    values = _series(x, na_action)
    fit = autoregression.ar_ols(values, bool(aic), _whole(order_max), bool(demean), constant)
    windows = np.lib.stride_tricks.sliding_window_view(values - fit.x_mean, fit.order + 1)
    design = np.column_stack([np.ones((len(windows), int(constant))), windows[:, -2::-1]])
    errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * fit.var_pred)
    return _ar_result(
        x,
        fit,
        ar=fit.ar.reshape(-1, 1, 1),
        x_intercept=fit.x_intercept if constant else None,
        asy_se_coef=fields(ar=errors[int(constant) :]),
    )


@provides()
def ar_burg(
    x: Any, aic: Any = True, order_max: Any = None, na_action: Any = na_fail, demean: Any = True
) -> Any:
    values = _series(x, na_action)
    n, centre = len(values), values.mean() * bool(demean)
    highest = _whole(order_max) or min(n - 1, _usual_lags(n))
    forward = backward = values - centre
    models, variances = [np.empty(0)], [np.mean(forward**2)]
    for _ in range(highest):
        forward, backward = forward[1:], backward[:-1]
        partial = 2 * forward @ backward / (forward @ forward + backward @ backward)
        forward, backward = forward - partial * backward, backward - partial * forward
        models.append(np.append(models[-1] - partial * models[-1][::-1], partial))
        variances.append(variances[-1] * (1 - partial**2))
    scores = n * np.log(variances) + 2 * np.arange(highest + 1)
    order = int(np.argmin(scores)) if aic else highest
    residuals = filters.filter(values - centre, [1, *-models[order]], sides=1)
    partials = np.array([model[-1] for model in models[1:]])
    fit = autoregression.ArResult(
        order,
        models[order],
        variances[order],
        centre,
        0,
        scores - scores.min(),
        residuals,
        partials,
    )
    return _ar_result(x, fit, asy_var_coef=_asymptotic_covariance(values, fit))


@provides(inexact="optimiser")
def ar_mle(
    x: Any, aic: Any = True, order_max: Any = None, na_action: Any = na_fail, demean: Any = True
) -> Any:
    values = _series(x, na_action)
    highest = (
        min(len(values) - 1, 12, _usual_lags(len(values))) if order_max is None else int(order_max)
    )
    orders = range(0 if aic else highest, highest + 1)
    fits = [arima_models.autoregression(values, order, bool(demean)) for order in orders]
    scores = np.array([deviance for *_, deviance in fits]) + 2 * np.array(orders)
    order, (found, variance, _) = orders[np.argmin(scores)], fits[np.argmin(scores)]
    phi, centre = found[:order], found[order:].sum()
    residuals = filters.filter(values - centre, [1, *-phi], sides=1)
    fit = autoregression.ArResult(order, phi, variance, centre, 0, scores - scores.min(), residuals)
    return _ar_result(x, fit, asy_var_coef=_asymptotic_covariance(values, fit))


def _vector_ar(
    x: Any, order: Any, aic: Any, by_least_squares: bool, demean: Any, intercept: Any
) -> Any:
    """Element [k, u, v] of `ar` is the weight of column v, k + 1 steps earlier, for column u."""
    require(not aic and order is not None, "ar of several series with the order chosen by AIC")
    table, p = columns_of(x), int(order)
    centre, k = table.mean(axis=0) * bool(demean), table.shape[1]
    lagged = columns_of(embed(table - centre, p + 1))
    design = np.column_stack(
        [lagged[:, k:], np.ones((len(lagged), int(by_least_squares and bool(intercept))))]
    )
    if by_least_squares:
        weights = np.linalg.lstsq(design, lagged[:, :k])[0]
    else:
        gamma = _covariances(table - centre, p)
        blocks = [[gamma[j - i] if j >= i else gamma[i - j].T for j in range(p)] for i in range(p)]
        weights = np.linalg.solve(np.block(blocks), np.hstack(list(gamma[1:])).T)
    errors, names = lagged[:, :k] - design @ weights, names_of(x, 1)
    return fields(
        ["ar"],
        order=p,
        ar=array(weights[: p * k].reshape(p, k, k).transpose(0, 2, 1), labels=(None, names, names)),
        x_mean=array(centre, names),
        resid=array(np.vstack([np.full((p, k), np.nan), errors]), labels=(None, names)),
        **(
            {"var_pred": errors.T @ errors / len(errors), "x_intercept": weights[p * k :].ravel()}
            if by_least_squares
            else {}
        ),
    )


@provides()
def ar(
    x: Any,
    aic: Any = True,
    order_max: Any = None,
    method: Any = "yule-walker",
    na_action: Any = na_fail,
    **options: Any,
) -> Any:
    fits = {"yule-walker": ar_yw, "yw": ar_yw, "ols": ar_ols, "burg": ar_burg, "mle": ar_mle}
    return call(fits[option(method, *fits)], x, aic, order_max, na_action, **options)


@provides("ARMAtoMA")
def ARMAtoMA(ar: Any = None, ma: Any = None, lag_max: Any = None) -> Any:
    from scipy.signal import lfilter

    impulse = np.eye(1, int(lag_max) + 1)[0]
    return lfilter([1, *doubles(ma)], [1, *-doubles(ar)], impulse)[1:]


@provides("ARMAacf")
def ARMAacf(ar: Any = None, ma: Any = None, lag_max: Any = None, pacf: Any = False) -> Any:
    from statsmodels.tsa.arima_process import arma_acf

    lags = max(len(doubles(ar)), len(doubles(ma)) + 1) if lag_max is None else int(lag_max)
    values = arma_acf(np.append(1, -doubles(ar)), np.append(1, doubles(ma)), lags + 1)
    return (
        np.diag(levinson(values)[0], -1) if pacf else array(values, list(map(str, range(lags + 1))))
    )


@provides()
def spec_ar(
    x: Any, n_freq: Any = 500, order: Any = None, plot: Any = True, *, method: Any = "yule-walker"
) -> Any:
    fit = x if isinstance(x, List) else ar(x, order is None, order, method)
    frequencies, rate = np.linspace(0, 0.5, int(n_freq)), float(fit["frequency"])
    gain = np.polyval([*-doubles(fit["ar"])[::-1], 1], np.exp(-2j * np.pi * frequencies))
    density = float(fit["var.pred"]) / (rate * np.abs(gain) ** 2)
    return fields(["spec"], freq=frequencies * rate, spec=density[:, None])


@provides()
def nextn(n: Any) -> Any:
    from scipy.fft import next_fast_len

    return next_fast_len(int(n), real=True)


@provides()
def spec_pgram(
    x: Any,
    spans: Any = None,
    *,
    taper: Any = 0.1,
    pad: Any = 0,
    fast: Any = True,
    demean: Any = False,
    detrend: Any = True,
    plot: Any = True,
    **_: Any,
) -> Any:
    from scipy import ndimage, signal

    require(NCOL(x) == 1 and "kernel" not in _, "spectra of several series, or with a kernel")
    values, rate = doubles(na_fail(x)), span_of(x)[2]
    n = len(values)
    values = signal.detrend(values) if detrend else values - values.mean() * bool(demean)
    ends = int(n * taper)
    bell = (1 - np.cos(np.pi * (np.arange(ends) + 0.5) / max(ends, 1))) / 2
    values = values * np.concatenate([bell, np.ones(n - 2 * ends), bell[::-1]])
    size = int(nextn(n + int(n * pad))) if fast else n + int(n * pad)
    power = np.abs(np.fft.fft(values, size)) ** 2 / (n * rate)
    power[0] = (power[1] + power[-1]) / 2
    for half in doubles(spans) // 2:  # Daniell's average, with half weights at its ends
        weights = np.convolve(np.ones(int(2 * half)), [0.5, 0.5]) / (2 * half)
        power = ndimage.convolve1d(power, weights, mode="wrap")
    kept = np.arange(1, size // 2 + 1)
    return fields(["spec"], freq=kept * rate / size, spec=power[kept] / (1 - 1.25 * taper))


@provides()
def spectrum(x: Any, *args: Any, method: Any = "pgram", **options: Any) -> Any:
    return call(
        spec_ar if option(method, "pgram", "ar") == "ar" else spec_pgram, x, *args, **options
    )
