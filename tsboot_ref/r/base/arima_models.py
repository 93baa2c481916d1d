"""R's `arima`. It starts, scales and steps as R does, since a likelihood may have several peaks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.r.base import arima_likelihood as likelihood
from tsboot_ref.r.base.optimisers import RELATIVE_TOLERANCE, curvature, variable_metric
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.base.time_series import span_of
from tsboot_ref.r.values import List, array, columns_of, doubles, fields, names_of

_PARTS = ("ar", "ma", "sar", "sma")


@dataclass
class _Model:
    """The coefficients are those of `_PARTS`, in the numbers `orders`, and then the regressors'."""

    y: Floats
    regressors: Floats
    orders: tuple[int, ...]
    period: int
    delta: Floats

    def __post_init__(self) -> None:
        ends = np.cumsum([0, *self.orders, self.regressors.shape[1]])
        self.ar, self.ma, self.sar, self.sma, self.beta = map(slice, ends[:-1], ends[1:])
        self.count = int(ends[-1])

    def polynomials(self, coefficients: Floats) -> tuple[Floats, Floats]:
        def product(near: Floats, seasonal: Floats) -> Any:
            spread = np.zeros(len(seasonal) * self.period + 1)
            spread[:: self.period] = (1, *seasonal)
            return np.convolve((1, *near), spread)[1:]

        phi = -product(-coefficients[self.ar], -coefficients[self.sar])
        return phi, product(coefficients[self.ma], coefficients[self.sma])

    def differenced(self, values: Floats) -> Floats:
        return np.convolve(values, (1, *-self.delta))[: len(values)]

    def errors(self, coefficients: Floats) -> Floats:
        return self.y - self.regressors @ coefficients[self.beta]

    def filtered(self, coefficients: Floats) -> tuple[float, float, Floats, Floats, Floats]:
        observation, transition, shock = likelihood.state_space(
            *self.polynomials(coefficients), self.delta
        )
        first = likelihood.first_covariance(transition, shock, len(self.delta))
        return likelihood.kalman_filter(
            self.errors(coefficients), observation, transition, shock, first
        )

    def exact(self, coefficients: Floats) -> float:
        variance, mean_log, *_ = self.filtered(coefficients)
        return (np.log(variance) + mean_log) / 2

    def conditional_fit(self, coefficients: Floats) -> tuple[Any, Any]:
        phi, theta = self.polynomials(coefficients)
        first = len(phi) + len(self.delta)
        residuals = likelihood.conditional_residuals(
            self.differenced(self.errors(coefficients)), phi, theta, first
        )
        counted = residuals[first:][~np.isnan(residuals[first:])]
        return np.mean(counted**2), residuals

    def conditional(self, coefficients: Floats) -> float:
        return np.log(self.conditional_fit(coefficients)[0]) / 2

    def changed(self, coefficients: Floats, change: Any, *parts: slice) -> Floats:
        result = coefficients.copy()
        for part in parts:
            result[part] = change(coefficients[part])
        return result


def _stationary(free: Floats) -> Floats:
    """The autoregression whose partial autocorrelations are tanh(free) (Jones 1980)."""
    phi = np.tanh(free)
    for order in range(1, len(phi)):
        phi[:order] = phi[:order] - phi[order] * phi[order - 1 :: -1]
    return phi


def _freed(phi: Floats) -> Floats:
    partials = phi.copy()
    for order in range(len(phi) - 1, 0, -1):
        last = partials[order]
        partials[:order] = (partials[:order] + last * partials[order - 1 :: -1]) / (1 - last**2)
    if not (np.abs(partials) < 1).all():
        raise ValueError("non-stationary AR part from CSS")
    return np.arctanh(partials)


def _invertible(theta: Floats) -> Floats:
    inverse_roots = np.roots((1, *theta))
    outside = np.abs(inverse_roots) > 1
    if not outside.any():
        return theta
    inverse_roots[outside] = 1 / inverse_roots[outside]
    return np.poly(inverse_roots).real[1:]


def _start(model: _Model, errors: float = 10) -> tuple[Floats, Floats]:
    """Zeros and a least-squares fit; and each one's scale, for a regressor in standard `errors`."""
    start, scale = np.zeros(model.count), np.ones(model.count)
    if model.regressors.size:
        table = np.column_stack([model.y, model.regressors])
        table = np.apply_along_axis(model.differenced, 0, table)[len(model.delta) :]
        table = table[~np.isnan(table).any(axis=1)]
        y, design = table[:, 0], table[:, 1:]
        start[model.beta] = np.linalg.lstsq(design, y)[0]
        variance = np.sum((y - design @ start[model.beta]) ** 2) / (len(y) - design.shape[1])
        scale[model.beta] = errors * np.sqrt(variance * np.diag(np.linalg.inv(design.T @ design)))
    return start, scale


@dataclass
class _Search:
    """Minimises over the coefficients that are not fixed."""

    free: Any
    scale: Floats
    most_steps: int
    tolerance: float

    def _objective(self, function: Any, start: Floats) -> Any:
        def objective(scaled: Floats) -> float:
            return function(self._whole(scaled, start))

        return objective

    def _whole(self, scaled: Floats, start: Floats) -> Floats:
        coefficients = start.copy()
        coefficients[self.free] = scaled * self.scale[self.free]
        return coefficients

    def minimum(self, function: Any, start: Floats) -> tuple[Floats, bool]:
        scaled = (start / self.scale)[self.free]
        best, _, converged = variable_metric(
            self._objective(function, start), scaled, self.most_steps, self.tolerance
        )
        return self._whole(best, start), converged

    def hessian(self, function: Any, at: Floats) -> Floats:
        if not self.free.any():
            return np.empty((0, 0))
        return curvature(
            self._objective(function, at), (at / self.scale)[self.free], self.scale[self.free]
        )


def _maximum_likelihood(
    model: _Model, search: _Search, start: Floats, transform: bool
) -> tuple[Floats, Floats, bool]:
    """The coefficients, the inverse Hessian, and whether the search converged."""
    autoregressive, moving = (
        ((model.ar, model.sar), (model.ma, model.sma)) if transform else ((), ())
    )

    def natural(free: Floats) -> Floats:
        return model.changed(free, _stationary, *autoregressive)

    def objective(free: Floats) -> float:
        return model.exact(natural(free))

    start = model.changed(model.changed(start, _freed, *autoregressive), _invertible, *moving)
    best, converged = search.minimum(objective, start)
    best = model.changed(best, _invertible, *(part for part in moving if search.free[part].all()))
    steps = 1e-3 * np.eye(model.count)[search.free]
    jacobian = np.array([(natural(best + step) - natural(best)) / 1e-3 for step in steps])
    jacobian = jacobian.reshape(len(steps), model.count)[:, search.free]
    return (
        natural(best),
        jacobian.T @ np.linalg.inv(search.hessian(objective, best)) @ jacobian,
        converged,
    )


def _regressors(xreg: Any, n: int, constant: bool) -> tuple[Floats, list[str]]:
    given = np.empty((n, 0)) if xreg is None else columns_of(xreg)
    count = given.shape[1]
    names = names_of(xreg, 1) or (
        ["xreg"] if count == 1 else [f"xreg{i + 1}" for i in range(count)]
    )
    return np.column_stack([np.ones((n, int(constant))), given]), ["intercept"] * constant + names


@provides(inexact="optimiser")
def arima(
    x: Any,
    order: Any = (0, 0, 0),
    seasonal: Any = (0, 0, 0),
    xreg: Any = None,
    include_mean: Any = True,
    transform_pars: Any = True,
    fixed: Any = None,
    *,
    method: Any = "CSS-ML",
    optim_control: Any = None,
) -> Any:
    y, span, control = doubles(x), span_of(x), dict(optim_control or {})
    require(
        not control.keys() - {"maxit", "reltol"}, f"arima with the controls {', '.join(control)}"
    )
    period = doubles(seasonal["period"]) if isinstance(seasonal, List) else np.empty(0)
    period = int(period[0] if period.size and period[0] > 0 else span[2])
    p, d, q = doubles(order).astype(int)
    P, D, Q = doubles(seasonal["order"] if isinstance(seasonal, List) else seasonal).astype(int)
    differencing = np.ones(1)
    for lag in [1] * d + [period] * D:
        differencing = np.convolve(differencing, (1, *[0] * (lag - 1), -1))
    regressors, regressor_names = _regressors(xreg, len(y), bool(include_mean and d + D == 0))
    model = _Model(y, regressors, (p, q, P, Q), period, -differencing[1:])
    given = np.full(model.count, np.nan) if fixed is None else doubles(fixed)
    free, rotation = np.isnan(given), np.eye(model.count)
    if regressors.shape[1] > 1 and free[model.beta].all():  # orthogonal regressors search better
        complete = regressors[~np.isnan(regressors).any(axis=1)]
        rotation[model.beta, model.beta] = np.linalg.svd(complete, full_matrices=False)[2].T
        model.regressors = regressors @ rotation[model.beta, model.beta]
    start, scale = _start(model)
    best = start = np.where(free, start, given)
    search = _Search(
        free,
        scale,
        int(control.get("maxit", 100)),
        float(control.get("reltol", RELATIVE_TOLERANCE)),
    )
    known = ~np.isnan(model.errors(start))
    used, method = known.sum() - len(model.delta), option(method, "CSS-ML", "ML", "CSS")
    if method == "CSS" or (method == "CSS-ML" and known.all()):
        best, converged = search.minimum(model.conditional, start)
        start = best if converged else start
    if method == "CSS":
        inverse, value = (
            np.linalg.inv(search.hessian(model.conditional, best)),
            model.conditional(best),
        )
    else:
        model.changed(start, _freed, model.ar, model.sar)  # refuses a start that is not stationary
        transform = bool(transform_pars) and free[model.ar].all() and free[model.sar].all()
        best, inverse, converged = _maximum_likelihood(model, search, start, transform)
        value = model.exact(best)
    variance, _, residuals, state, covariance = model.filtered(best)
    if method == "CSS":
        variance, residuals = model.conditional_fit(best)
    names = [
        f"{part}{i + 1}"
        for part, size in zip(_PARTS, model.orders, strict=True)
        for i in range(size)
    ]
    names += regressor_names
    estimated, turn = list(np.array(names)[free]), rotation[np.ix_(free, free)]
    log_likelihood = -used * (2 * value + 1 + np.log(2 * np.pi)) / 2
    phi, theta = model.polynomials(best)
    observation, transition, shock = likelihood.state_space(phi, theta, model.delta)
    return fields(
        ["Arima"],
        coef=array(rotation @ best, names),
        sigma2=variance,
        var_coef=array(turn @ inverse @ turn.T / used, labels=(estimated, estimated)),
        mask=free,
        loglik=log_likelihood,
        aic=np.nan if method == "CSS" else 2 * (free.sum() + 1 - log_likelihood),
        arma=[p, q, P, Q, period, d, D],
        residuals=array(residuals, tsp=span),
        code=int(not converged),
        nobs=used,
        model=fields(
            phi=phi,
            theta=theta,
            Delta=model.delta,
            Z=observation,
            a=state,
            P=covariance,
            T=transition,
            V=np.outer(shock, shock),
        ),
        fitted=array(y - residuals, tsp=span),
    )


def autoregression(y: Floats, order: int, has_mean: bool) -> tuple[Floats, float, float]:
    """As R's `ar.mle` finds them: the coefficients and mean, the variance, and the deviance."""
    model = _Model(y, np.ones((len(y), int(has_mean))), (order, 0, 0, 0), 1, np.empty(0))
    best, scale = _start(model, errors=1)

    def fit(coefficients: Floats) -> tuple[float, float]:
        return likelihood.quick_autoregression(model.errors(coefficients), coefficients[model.ar])

    if order:
        search = _Search(np.ones(model.count, bool), scale, 100, RELATIVE_TOLERANCE)
        free, _ = search.minimum(lambda at: fit(model.changed(at, _stationary, model.ar))[1], best)
        best = model.changed(free, _stationary, model.ar)
    variance, objective = fit(best)
    return best, variance, 2 * len(y) * objective


def forecast(fit: Any, steps: int, newxreg: Any) -> tuple[Floats, Floats]:
    """The means and variances of the next values."""
    parts = fit["model"]
    observation, state = doubles(parts["Z"]), doubles(parts["a"])
    transition, covariance, noise = (columns_of(parts[name]) for name in "TPV")
    means, variances = np.empty(steps), np.empty(steps)
    for step in range(steps):
        state, covariance = transition @ state, transition @ covariance @ transition.T + noise
        means[step], variances[step] = observation @ state, observation @ covariance @ observation
    regressors, _ = _regressors(newxreg, steps, "intercept" in (names_of(fit["coef"]) or []))
    beta = doubles(fit["coef"])[int(doubles(fit["arma"])[:4].sum()) :]
    return means + regressors @ beta, variances * float(fit["sigma2"])
