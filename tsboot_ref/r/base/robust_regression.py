"""Regressions that resist outliers or are not linear, and standard errors for dependent errors."""

from typing import Any

import numpy as np

from tsboot_ref.r.base import regression
from tsboot_ref.r.base.fitted_models import coefficient_table, unscaled_covariance, vcov
from tsboot_ref.r.base.hypothesis_tests import htest
from tsboot_ref.r.base.structures import as_data_frame
from tsboot_ref.r.base.table import call, option, provides, require
from tsboot_ref.r.values import List, array, as_r, columns_of, doubles, fields, like, names_of

_HUBER, _NORMAL_MAD = 1.345, 0.6745


@provides("MASS::rlm", inexact="optimiser")
def rlm(formula: Any, data: Any = None, *, maxit: Any = 20, acc: Any = 1e-4) -> Any:
    """Huber's M-estimate, by reweighted least squares with the scale found anew at each step."""
    design, response, _, _ = regression.complete_rows(formula, data, None, None)
    fit = regression.linear_fit(design, response)
    for _ in range(int(maxit)):
        errors = doubles(fit["residuals"])
        scale = np.median(np.abs(errors)) / _NORMAL_MAD
        fit = regression.linear_fit(
            design, response, np.minimum(1, _HUBER * scale / np.abs(errors))
        )
        if np.linalg.norm(errors - doubles(fit["residuals"])) <= acc * np.linalg.norm(errors):
            break
    kept = {name: fit[name] for name in ("coefficients", "residuals", "fitted.values")}
    return fields(["rlm"], **kept, s=scale)


@provides(inexact="optimiser")
def nls(formula: Any, data: Any = None, start: Any = None) -> Any:
    """Gauss and Newton's method with halved steps, stopped by Bates and Watts' relative offset."""
    require(start is not None, "nls without start")
    names, point = names_of(start) or [], doubles(start)
    columns = {} if data is None else dict(as_data_frame(data))

    def errors_at(values: Any) -> Any:
        model = regression.evaluated(formula, as_r(columns | dict(zip(names, values, strict=True))))
        return doubles(model.response - next(iter(model.terms.values())))

    errors, share = errors_at(point), 1.0
    for _ in range(50):
        steps = np.sqrt(np.finfo(float).eps) * np.where(point == 0, 1, np.abs(point))
        slopes = (
            np.column_stack([errors - errors_at(point + step) for step in np.diag(steps)]) / steps
        )
        change = np.linalg.lstsq(slopes, errors)[0]
        if np.linalg.norm(slopes @ change) <= 1e-5 * np.linalg.norm(errors - slopes @ change):
            return fields(["nls"], coefficients=array(point, names), residuals=errors)
        while not np.sum((trial := errors_at(point + share * change)) ** 2) <= errors @ errors:
            if (share := share / 2) < 1 / 1024:
                raise ValueError("step factor reduced below 'minFactor'")
        point, errors, share = point + share * change, trial, min(2 * share, 1)
    raise ValueError("number of iterations exceeded maximum of 50")


def _scores(fit: Any) -> Any:
    require(
        isinstance(fit, List) and fit.classes == ("lm",) and fit.get("weights") is None,
        "robust standard errors of anything but a plain lm",
    )
    return columns_of(regression.model_matrix(fit)) * doubles(fit["residuals"])[:, None]


def _sandwich(fit: Any, meat: Any) -> Any:
    bread = unscaled_covariance(fit)
    return like(bread, columns_of(bread) @ meat @ columns_of(bread))


@provides("sandwich::vcovHC")
def vcovHC(x: Any, type: Any = "HC3") -> Any:
    scores, design = _scores(x), columns_of(regression.model_matrix(x))
    spare = 1 - np.sum(design @ columns_of(unscaled_covariance(x)) * design, axis=1)
    factors = {
        "HC": 1,
        "HC0": 1,
        "HC1": len(scores) / x["df.residual"],
        "HC2": 1 / spare,
        "HC3": 1 / spare**2,
    }
    return _sandwich(x, scores.T * factors[option(type, *factors)] @ scores)


@provides("sandwich::NeweyWest")
def NeweyWest(x: Any, lag: Any = None, *, prewhite: Any = True, adjust: Any = False) -> Any:
    """Newey and West (1987, 1994), after the prewhitening of Andrews and Monahan (1992)."""
    require(prewhite in (0, 1), "prewhitening of a higher order")
    scores = _scores(x)
    (n, k), recolour = scores.shape, np.eye(scores.shape[1])
    if prewhite:
        weights = np.linalg.lstsq(scores[:-1], scores[1:])[0]
        scores, recolour = scores[1:] - scores[:-1] @ weights, np.linalg.inv(recolour - weights.T)
    if lag is None:
        series = scores[
            :, int(k > 1 and "(Intercept)" in (names_of(x["coefficients"]) or [])) :
        ].sum(axis=1)
        pilot = np.arange(1, int((3 if prewhite else 4) * (n / 100) ** (2 / 9)) + 1)
        products = np.array([series[j:] @ series[:-j] for j in pilot])
        ratio = 2 * pilot @ products / (series @ series + 2 * products.sum())
        lag = 1.1447 * (ratio**2 * n) ** (1 / 3)
    meat = scores.T @ scores
    for j in range(1, int(lag) + 1):
        product = scores[j:].T @ scores[:-j]
        meat += (1 - j / (int(lag) + 1)) * (product + product.T)
    return _sandwich(x, recolour @ meat @ recolour.T * (n / (n - k) if adjust else 1))


@provides("lmtest::coeftest")
def coeftest(x: Any, vcov_: Any = vcov, **options: Any) -> Any:
    return coefficient_table(x, call(vcov_, x, **options) if callable(vcov_) else vcov_)


@provides("lmtest::dwtest")
def dwtest(formula: Any, *, data: Any = None) -> Any:
    """The p-value is left out."""
    fit = formula if isinstance(formula, List) else regression.lm(formula, data)
    errors = doubles(fit["residuals"])
    return htest("DW", np.sum(np.diff(errors) ** 2) / (errors @ errors), None)
