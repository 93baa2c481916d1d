"""The forecast package's ARIMA models (Hyndman and Khandakar 2008)."""

import itertools
from typing import Any

import numpy as np

from tsboot_ref.r.base import fitted_models
from tsboot_ref.r.base.arima_models import arima
from tsboot_ref.r.base.control import ERRORS
from tsboot_ref.r.base.distributions import rnorm, sample
from tsboot_ref.r.base.hypothesis_tests import kpss_statistic
from tsboot_ref.r.base.matrices import cbind
from tsboot_ref.r.base.sequences import tail
from tsboot_ref.r.base.structures import inherits
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.base.time_series import arima_sim, span_of
from tsboot_ref.r.indexing import with_item
from tsboot_ref.r.values import List, array, columns_of, doubles, fields, names_of

_KPSS_AT_5_PERCENT = 0.463
_SMALLEST_ROOT = 1.01
# The changes to p and q that the stepwise search tries, in its order.
_NEIGHBOURS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))


@provides("forecast::Arima", inexact="optimiser")
def Arima(
    y: Any,
    order: Any = (0, 0, 0),
    seasonal: Any = (0, 0, 0),
    xreg: Any = None,
    include_mean: Any = True,
    include_drift: Any = False,
    include_constant: Any = None,
    *,
    method: Any = "CSS-ML",
) -> Any:
    differences = (
        doubles(order)[1]
        + doubles(seasonal["order"] if isinstance(seasonal, List) else seasonal)[1]
    )
    if include_constant is not None:
        include_mean, include_drift = include_constant, include_constant and differences == 1
    if include_drift and differences <= 1:
        xreg = cbind(drift=np.arange(1, len(doubles(y)) + 1), xreg=xreg)
    fit = arima(y, order, seasonal, xreg, include_mean, method=method)
    n, estimated = fit["nobs"], len(fit["coef"]) + 1
    additions = {
        "sigma2": np.nansum(doubles(fit["residuals"]) ** 2) / (n - estimated + 1),
        "aicc": fit["aic"] + 2 * estimated * (estimated + 1) / (n - estimated - 1),
        "bic": fit["aic"] + estimated * (np.log(n) - 2),
        "x": y,
    }
    for name, value in additions.items():
        fit = with_item(fit, name, value=value)
    return fit


@provides("forecast::forecast", "generics::forecast")
def forecast(object: Any, h: Any = None, level: Any = (80, 95), *, xreg: Any = None) -> Any:
    from scipy.special import ndtri

    require(
        isinstance(object, List) and {"ar", "Arima"} & set(object.classes),
        "forecast of anything but ar and arima",
    )
    rate = span_of(fitted_models.residuals(object))[2]
    steps = int((2 * rate if rate > 1 and "Arima" in object.classes else 10) if h is None else h)
    if "drift" in (names_of(object.get("coef")) or []):
        xreg = cbind(len(object["x"]) + np.arange(1, steps + 1), xreg)
    ahead = fitted_models.predict(object, n_ahead=steps, newxreg=xreg)
    shares = doubles(level) / (100 if doubles(level).max() > 1 else 1)
    margins, means = (
        np.outer(doubles(ahead["se"]), ndtri((1 + shares) / 2)),
        columns_of(ahead["pred"]),
    )
    labels = (None, [f"{100 * share:g}%" for share in shares])
    lower, upper = (array(means + sign * margins, labels=labels) for sign in (-1, 1))
    return fields(["forecast"], mean=ahead["pred"], lower=lower, upper=upper)


@provides("forecast::BoxCox")
def BoxCox(x: Any, lambda_: Any) -> Any:
    return np.log(x) if lambda_ == 0 else (np.sign(x) * np.abs(x) ** lambda_ - 1) / lambda_


@provides("forecast::InvBoxCox")
def InvBoxCox(x: Any, lambda_: Any) -> Any:
    if lambda_ == 0:
        return np.exp(x)
    return np.sign(x * lambda_ + 1) * np.abs(x * lambda_ + 1) ** (1 / lambda_)


@provides("forecast::ndiffs")
def ndiffs(x: Any, *, max_d: Any = 2) -> Any:
    values, d = doubles(x), 0
    while d < max_d and np.ptp(values):
        lags = int(3 * np.sqrt(len(values)) / 13)
        if kpss_statistic(values - values.mean(), lags) <= _KPSS_AT_5_PERCENT:
            break
        values, d = np.diff(values), d + 1
    return d


def _scored(y: Any, order: Any, constant: bool, ic: str, method: str) -> tuple[float, Any]:
    """A fit and its criterion, which is infinite if the fit fails or is near a unit root."""
    try:
        fit = Arima(y, order, include_constant=constant, method=method)
    except ERRORS:
        return np.inf, None
    n, count = float(fit["nobs"]), len(fit["coef"]) + 1
    polynomials = ([1, *-doubles(fit["model"]["phi"])], [1, *doubles(fit["model"]["theta"])])
    largest = max(np.abs(np.roots(polynomial)).max(initial=0) for polynomial in polynomials)
    if largest * _SMALLEST_ROOT > 1 or not (np.diag(columns_of(fit["var.coef"])) >= 0).all():
        return np.inf, None
    penalty = {"aic": 2, "aicc": 2 + 2 * (count + 1) / (n - count - 1), "bic": np.log(n)}[ic]
    return float(-2 * fit["loglik"] + penalty * count), fit


@provides("forecast::auto.arima", inexact="optimiser")
def auto_arima(
    y: Any,
    d: Any = np.nan,
    D: Any = np.nan,
    max_p: Any = 5,
    max_q: Any = 5,
    *,
    max_P: Any = 2,
    max_Q: Any = 2,
    max_order: Any = 5,
    max_d: Any = 2,
    stationary: Any = False,
    seasonal: Any = True,
    ic: Any = "aicc",
    stepwise: Any = True,
    trace: Any = False,
    approximation: Any = None,
    allowdrift: Any = True,
    allowmean: Any = True,
) -> Any:
    n, rate, ic = len(doubles(y)), span_of(y)[2], option(ic, "aicc", "aic", "bic")
    require(rate == 1 or not seasonal, "auto.arima of a seasonal series")
    d = 0 if stationary else int(ndiffs(y, max_d=max_d) if np.isnan(float(d)) else d)
    most_p, most_q = (int(min(most, n // 3)) for most in (max_p, max_q))
    allowed = bool((d == 0 and allowmean) or (d == 1 and allowdrift))
    roughly = n > 150 or rate > 12 if approximation is None else approximation
    scores: dict[tuple[int, int, bool], float] = {}

    def improves(p: int, q: int, constant: bool) -> bool:
        if (p, q, constant) in scores or not (0 <= p <= most_p and 0 <= q <= most_q):
            return False
        least = min(scores.values(), default=np.inf)
        scores[p, q, constant] = _scored(
            y, (p, d, q), constant, ic, "CSS" if roughly else "CSS-ML"
        )[0]
        return scores[p, q, constant] < least

    if stepwise:
        p, q, constant = min(2, most_p), min(2, most_q), allowed
        for start in (
            (p, q, allowed),
            (0, 0, allowed),
            (1, 0, allowed),
            (0, 1, allowed),
            (0, 0, False),
        ):
            p, q = start[:2] if improves(*start) else (p, q)
        moved: Any = (p, q, constant)
        while moved:
            p, q, constant = moved
            near = [(p + i, q + j, constant) for i, j in _NEIGHBOURS] + [
                (p, q, not constant)
            ] * allowed
            moved = next((model for model in near if improves(*model)), None)
    else:
        for model in itertools.product(range(most_p + 1), range(most_q + 1), {False, allowed}):
            if sum(model[:2]) <= max_order:
                improves(*model)
    for p, q, constant in sorted(scores, key=scores.__getitem__):
        if (fit := _scored(y, (p, d, q), constant, ic, "CSS-ML")[1]) is not None:
            return fit
    raise ValueError("No suitable ARIMA model found")


@provides("forecast::arimaorder")
def arimaorder(object: Any) -> Any:
    p, q, *seasonal, _, d, differences = doubles(object["arma"])
    require(not (any(seasonal) or differences), "arimaorder of a seasonal model")
    return array([p, d, q], ["p", "d", "q"])


@provides()
def simulate(
    object: Any, nsim: Any = None, *, future: Any = True, bootstrap: Any = False, innov: Any = None
) -> Any:
    require(
        inherits(object, "Arima") and "x" in object, "simulate of anything but forecast's Arima"
    )
    p, q, *seasonal, _, d, differences = doubles(object["arma"]).astype(int)
    names, coefficients = names_of(object["coef"]) or [], doubles(object["coef"])
    plain = set(names[p + q :]) <= {"intercept", "drift"} and not (any(seasonal) or differences)
    require(
        plain and object.get("lambda") is None,
        "simulate of a seasonal or transformed model, or with xreg",
    )
    x, errors = doubles(object["x"]), doubles(object["residuals"])
    count = len(doubles(innov)) or int(len(x) if nsim is None else nsim)
    if bootstrap:
        innov = sample(errors - errors.mean(), count, True)
    shocks = doubles(rnorm(count, 0, np.sqrt(object["sigma2"])) if innov is None else innov)
    phi, theta, (first, last, rate) = (
        coefficients[:p],
        coefficients[p : p + q],
        span_of(object["x"]),
    )
    times = np.arange(1, len(x) + count + 1)
    trend = coefficients[p + q :].sum() * (times if "drift" in names else np.ones(len(times)))
    if not future:
        model = fields(order=[p, d, q], ar=phi, ma=theta)
        path = doubles(tail(arima_sim(model, count, innov=shocks), count)) + trend[:count]
        return array(
            path + (x[0] - path[0] if d else 0), tsp=(first, first + (count - 1) / rate, rate)
        )
    require(p or d, "simulate of the future of a moving average")
    weights = -np.convolve([1, *-phi], np.poly(np.ones(d)))[1:]
    path = np.append(
        x - trend[: len(x)], np.convolve([*errors, *shocks], [1, *theta])[len(x) :][:count]
    )
    for t in range(len(x), len(path)):
        path[t] += weights @ path[t - len(weights) : t][::-1]
    return array((path + trend)[len(x) :], tsp=(last + 1 / rate, last + count / rate, rate))
