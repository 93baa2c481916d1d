"""What is asked of a fitted model, whether it was fitted here or recorded from R."""

from typing import Any

import numpy as np
from scipy import special

from tsboot_ref.r.base import arima_models, regression
from tsboot_ref.r.base.structures import NROW, inherits
from tsboot_ref.r.base.summaries import summary_of_numbers
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.base.time_series import span_of
from tsboot_ref.r.indexing import at, with_at
from tsboot_ref.r.values import Frame, List, array, as_r, columns_of, doubles, fields, names_of


def _require_class(fit: Any, function: str, *classes: str) -> None:
    require(
        isinstance(fit, List) and fit.classes[:1] and fit.classes[0] in classes,
        f"{function} of this kind of model",
    )


@provides("coef", "coefficients")
def coef(object: Any) -> Any:
    return object["coef" if inherits(object, "Arima") else "coefficients"]


def _with_excluded(fit: Any, values: Any) -> Any:
    excluded = fit.get("excluded")
    if excluded is None or not excluded.size:
        return values
    return with_at(np.full(len(values) + len(excluded), np.nan), -excluded, value=values)


@provides("residuals", "resid")
def residuals(object: Any, type: Any = None) -> Any:
    if inherits(object, "glm"):
        return regression.glm_residuals(
            object, option(type or "deviance", "deviance", "pearson", "working", "response")
        )
    require(type in (None, "response", "working", "innovation"), f"residuals of type {type}")
    if inherits(object, "HoltWinters"):
        return object["x"] - at(object["fitted"], ..., 1)
    return _with_excluded(object, object["resid"])


@provides("fitted", "fitted.values")
def fitted(object: Any) -> Any:
    values = object.get("fitted.values", object.get("fitted"))
    require(values is not None, "fitted of this kind of model")
    return _with_excluded(object, values)


def _weights(fit: Any) -> Any:
    return np.ones(len(fit["residuals"])) if fit.get("weights") is None else doubles(fit["weights"])


def _sum_of_squares(fit: Any) -> Any:
    return _weights(fit) @ doubles(fit["residuals"]) ** 2


@provides()
def deviance(object: Any) -> Any:
    return object.get("deviance", _sum_of_squares(object))


@provides()
def df_residual(object: Any) -> Any:
    return object["df.residual"]


@provides()
def nobs(object: Any) -> Any:
    return object.get("nobs", NROW(object["residuals"]))


@provides()
def sigma(object: Any) -> Any:
    return np.sqrt(deviance(object) / object["df.residual"])


def _known_dispersion(fit: Any) -> bool:
    return "family" in fit and fit["family"]["family"] in ("poisson", "binomial")


def unscaled_covariance(fit: Any) -> Any:
    """The inverse of X'WX, for the coefficients that are not NA."""
    rank = int(fit["rank"])
    inverse = np.linalg.inv(np.triu(columns_of(fit["qr"]["qr"])[:rank, :rank]))
    names = names_of(at(coef(fit), ~np.isnan(doubles(coef(fit)))))
    return array(inverse @ inverse.T, labels=(names, names))


@provides()
def vcov(object: Any) -> Any:
    if inherits(object, "Arima"):
        return object["var.coef"]
    _require_class(object, "vcov", "lm", "glm")
    dispersion = 1 if _known_dispersion(object) else _sum_of_squares(object) / object["df.residual"]
    return unscaled_covariance(object) * dispersion


def coefficient_table(fit: Any, covariance: Any) -> Any:
    estimates, errors = doubles(coef(fit)), np.sqrt(np.diag(columns_of(covariance)))
    estimates = estimates[~np.isnan(estimates)]
    ratios, letter = estimates / errors, "z" if _known_dispersion(fit) or "rank" not in fit else "t"
    tails = special.stdtr(np.inf if letter == "z" else float(fit["df.residual"]), -np.abs(ratios))
    columns = ["Estimate", "Std. Error", f"{letter} value", f"Pr(>|{letter}|)"]
    return array(
        np.column_stack([estimates, errors, ratios, 2 * tails]),
        labels=(names_of(covariance, 0), columns),
    )


@provides()
def summary(object: Any) -> Any:
    if not inherits(object, "lm"):
        return summary_of_numbers(object)
    weights, values = _weights(object), doubles(object["fitted.values"])
    constant = "(Intercept)" in (names_of(coef(object)) or [])
    explained = weights @ (values - np.average(values, weights=weights) * constant) ** 2
    unexplained, spare = _sum_of_squares(object), float(object["df.residual"])
    used, share = float(object["rank"]) - constant, explained / (explained + unexplained)
    return fields(
        ["summary.lm"],
        residuals=object["residuals"] * np.sqrt(weights),
        coefficients=coefficient_table(object, vcov(object)),
        sigma=sigma(object),
        df=[object["rank"], spare, len(coef(object))],
        r_squared=share,
        adj_r_squared=1 - (1 - share) * (used + spare) / spare,
        fstatistic=array(
            [explained / used / (unexplained / spare), used, spare], ["value", "numdf", "dendf"]
        ),
        cov_unscaled=unscaled_covariance(object),
        dispersion=1 if _known_dispersion(object) else unexplained / spare,
    )


@provides()
def confint(object: Any, parm: Any = ..., level: Any = 0.95) -> Any:
    _require_class(object, "confint", "lm", "Arima")
    tails = np.array([1 - level, 1 + level]) / 2
    points = (
        special.stdtrit(float(object["df.residual"]), tails)
        if "rank" in object
        else special.ndtri(tails)
    )
    ends = doubles(coef(object))[:, None] + np.outer(
        np.sqrt(np.diag(columns_of(vcov(object)))), points
    )
    table = array(ends, labels=(names_of(coef(object)), [f"{100 * tail:.3g} %" for tail in tails]))
    return at(table, parm, ..., drop=False)


@provides()
def anova(object: Any, *others: Any) -> Any:
    """The F test of each term in turn, or of each of several models against the one before."""
    for fit in (object, *others):
        _require_class(fit, "anova", "lm")
    fits = [object, *others]
    if not others:
        design, y = regression.model_matrix(object), object["fitted.values"] + object["residuals"]
        model = regression.evaluated(object["terms"], object["data"])
        require(model.intercept and object["weights"] is None, "anova with weights or no intercept")
        shorter = (
            regression.formula({}, dict(list(model.terms.items())[:k]))
            for k in range(len(model.terms) + 1)
        )
        labels = (
            names_of(regression.design_of(part, len(doubles(model.response))), 1)
            for part in shorter
        )
        fits = [regression.linear_fit(at(design, ..., names, drop=False), y) for names in labels]
    spare, sums = (np.array([float(f(fit)) for fit in fits]) for f in (df_residual, deviance))
    used, gains = -np.diff(spare), -np.diff(sums)
    ratios = gains / used / (sums[-1] / spare[-1])
    tests = np.array([ratios, special.fdtrc(used, spare[-1], ratios)])
    if others:
        columns = [spare, sums, *(np.append(np.nan, column) for column in (used, gains, *tests))]
        return Frame(map(array, columns), ["Res.Df", "RSS", "Df", "Sum of Sq", "F", "Pr(>F)"])
    used, gains = np.append(used, spare[-1]), np.append(gains, sums[-1])
    columns = [used, gains, gains / used, *(np.append(column, np.nan) for column in tests)]
    return Frame(map(array, columns), ["Df", "Sum Sq", "Mean Sq", "F value", "Pr(>F)"])


@provides("logLik")
def logLik(object: Any) -> Any:
    if inherits(object, "Arima"):
        return object["loglik"]
    _require_class(object, "logLik", "lm")
    n = float(nobs(object))
    return (
        np.log(_weights(object)).sum() - n * (np.log(2 * np.pi * _sum_of_squares(object) / n) + 1)
    ) / 2


@provides()
def AIC(object: Any, *, k: Any = 2) -> Any:
    estimated = object["rank"] if "rank" in object else doubles(object["mask"]).sum()
    return -2 * logLik(object) + k * (estimated + 1)


@provides()
def BIC(object: Any) -> Any:
    return AIC(object, k=np.log(nobs(object)))


@provides()
def hatvalues(model: Any) -> Any:
    design = columns_of(regression.model_matrix(model))
    return _weights(model) * np.sum(
        design @ columns_of(unscaled_covariance(model)) * design, axis=1
    )


@provides()
def rstandard(model: Any) -> Any:
    _require_class(model, "rstandard", "lm")
    return summary(model)["residuals"] / (sigma(model) * np.sqrt(1 - hatvalues(model)))


def _new_design(fit: Any, newdata: Any, names: list[str]) -> Any:
    # Without a formula that can be evaluated again, a term must be a column of the new data.
    plain = regression.formula({}, {name: newdata.get(name) for name in names[1:]})
    variables = as_r(dict(fit.get("data") or {}) | dict(newdata))  # the response is in the old data
    model = regression.evaluated(fit["terms"] if callable(fit["terms"]) else plain, variables)
    return regression.design_of(model, len(doubles(newdata.parts[0])), names)


def _linear_prediction(fit: Any, newdata: Any, kind: Any) -> Any:
    if newdata is None:
        return fitted(fit) if kind == "response" else fit.get("linear.predictors", fitted(fit))
    design = _new_design(fit, newdata, names_of(coef(fit)) or [])
    predictor = columns_of(design) @ np.nan_to_num(doubles(coef(fit)))
    if kind == "response" and "family" in fit:
        return regression.LINKS[fit["family"]["link"]][1](predictor)
    return predictor


def _with_errors(fit: Any, newdata: Any, se_fit: Any, interval: str, level: Any) -> Any:
    _require_class(fit, "standard errors of predictions", "lm")
    names = names_of(coef(fit)) or []
    design = columns_of(
        regression.model_matrix(fit) if newdata is None else _new_design(fit, newdata, names)
    )
    means, variances = (
        design @ doubles(coef(fit)),
        np.sum(design @ columns_of(vcov(fit)) * design, axis=1),
    )
    if interval != "none":
        point = special.stdtrit(float(fit["df.residual"]), (1 + level) / 2)
        margins = point * np.sqrt(variances + sigma(fit) ** 2 * (interval == "prediction"))
        means = array(
            np.column_stack([means, means - margins, means + margins]),
            labels=(None, ["fit", "lwr", "upr"]),
        )
    return fields(fit=means, se_fit=np.sqrt(variances)) if se_fit else means


def _ar_forecast(fit: Any, newdata: Any, steps: int) -> tuple[Any, Any, Any]:
    series = fit.get("x") if newdata is None else newdata
    require(series is not None, "predict of a recorded ar model without newdata")
    weights, centre = doubles(fit["ar"]), float(fit["x.mean"])
    path, responses = list(doubles(series) - centre), [0.0] * len(weights) + [1.0]
    for _ in range(steps):
        path.append(
            weights @ path[: -len(weights) - 1 : -1] + doubles(fit.get("x.intercept")).sum()
        )
        responses.append(weights @ responses[: -len(weights) - 1 : -1])
    variances = float(fit["var.pred"]) * np.cumsum(np.square(responses[len(weights) : -1]))
    return np.array(path[-steps:]) + centre, variances, series


@provides()
def predict(
    object: Any,
    newdata: Any = None,
    n_ahead: Any = None,
    *,
    newxreg: Any = None,
    se_fit: Any = None,
    interval: Any = "none",
    level: Any = 0.95,
    type: Any = None,
) -> Any:
    if inherits(object, "loess") and newdata is None:
        return fitted(object)
    if inherits(object, "loess"):
        require("curve" in object, "predict at new points of a loess that was fitted outside")
        if isinstance(newdata, List):
            newdata = at(_new_design(object, newdata, ["", object["xnames"]]), ..., 2)
        return object["curve"](doubles(newdata))
    if inherits(object, "HoltWinters"):  # its second argument is n.ahead, as is predict.Arima's
        steps, parts = np.arange(1, int(n_ahead or newdata or 1) + 1), coef(object)
        slope = np.nan_to_num(doubles(at(parts, "b")))
        require(object.get("seasonal") != "multiplicative", "a multiplicative HoltWinters")
        seasons = doubles(parts)[1 + ("b" in (names_of(parts) or [])) :]
        return parts["a"] + steps * slope + np.resize(seasons, len(steps))
    _require_class(object, "predict", "lm", "glm", "ar", "Arima", "forecast_ARIMA")
    if inherits(object, "lm"):
        if se_fit or interval != "none":
            return _with_errors(
                object, newdata, se_fit, option(interval, "none", "confidence", "prediction"), level
            )
        return _linear_prediction(object, newdata, type)
    if inherits(object, "ar"):
        means, variances, series = _ar_forecast(object, newdata, int(n_ahead or 1))
    else:
        means, variances = arima_models.forecast(object, int(n_ahead or newdata or 1), newxreg)
        series = object["residuals"]
    _, last, rate = span_of(series)
    span = (last + 1 / rate, last + len(means) / rate, rate)
    means, errors = array(means, tsp=span), array(np.sqrt(variances), tsp=span)
    return fields(pred=means, se=errors) if se_fit is None or se_fit else means
