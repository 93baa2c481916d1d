"""statsmodels as a reference for fits. It starts from the raw series, and resamples nothing."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.adapters.protocol import row_of
from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import Autoregressive, Method, Residual, Trend


def _yule_walker(x: Floats, order: int) -> Any:
    from statsmodels.regression.linear_model import yule_walker

    with warnings.catch_warnings(action="ignore", category=FutureWarning):  # of its result's type
        return yule_walker(x, order, method="mle")[0]


def _autoregression(method: Autoregressive, sample: Sample) -> dict[str, Any]:
    from statsmodels.tsa.ar_model import AutoReg, ar_select_order

    if sample.width > 1:
        return _vector_autoregression(method, sample) if method.fit == "ols" else {}
    x, order = sample.values.reshape(-1), method.order
    scaled = (x - x.mean()) / x.std()
    if method.fit == "yule-walker":  # statsmodels has no rule for the order of this fit
        if isinstance(order, str) or order == 0:
            return {}
        return {"AR coefficients": _yule_walker(scaled, order)}
    if isinstance(order, str):
        most = min(int(10 * math.log10(len(x))), len(x) // 4)
        order = len(ar_select_order(scaled, most, ic=order).ar_lags or ())
    found = AutoReg(scaled, order).fit()
    intercept, *ar = found.params
    mean = x.mean() + x.std() * intercept / (1 - sum(ar))
    return {"order": order, "AR coefficients": ar, "mean": mean, "residuals": x.std() * found.resid}


def _vector_autoregression(method: Autoregressive, sample: Sample) -> dict[str, Any]:
    from statsmodels.tsa.api import VAR

    x, order = sample.values, method.order
    model = VAR((x - x.mean(axis=0)) / x.std(axis=0))
    if isinstance(order, str):
        most = min(int(10 * math.log10(sample.n)), sample.n // (4 * sample.width))
        order = model.select_order(most).selected_orders[order] if most else 0
    found = model.fit(int(order))
    spreads = found.resid.std(axis=0)
    return {
        "order": order,
        "standardised VAR coefficients": found.coefs * spreads / spreads[:, None],
        "mean": x.mean(axis=0) + x.std(axis=0) * (found.mean() if order else 0),
        "residuals": x.std(axis=0) * found.resid,
    }


def _trend(method: Residual, sample: Sample) -> dict[str, Any]:
    from scipy.linalg import toeplitz
    from statsmodels.regression.linear_model import GLS
    from statsmodels.tsa.arima_process import arma_acf

    if not isinstance(method.model, Trend):
        return {}
    design = np.column_stack([np.ones(sample.n), sample.time() - sample.time().mean()])
    lines = []
    for column in sample.values.reshape(sample.n, -1).T:
        line = GLS(column - column.mean(), design).fit()
        if method.model.ar_order and line.resid.any():
            ar = _yule_walker(line.resid, method.model.ar_order)
            correlations = toeplitz(arma_acf(np.append(1, -ar), [1], sample.n))
            line = GLS(column - column.mean(), design, correlations).fit()
        lines.append(column.mean() + line.fittedvalues)
    return {"fitted values": np.transpose(lines)}


_ROWS: dict[type[Method], Callable[[Any, Sample], dict[str, Any]]] = {
    Autoregressive: _autoregression,
    Residual: _trend,
}


def fit_by_statsmodels(method: Method, sample: Sample) -> dict[str, Any]:
    """Its estimates by name; none for a method that it cannot fit."""
    row = row_of(_ROWS, method)
    return row(method, sample) if row else {}
