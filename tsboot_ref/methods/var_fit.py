"""Fit a vector autoregression by least squares or by Yule-Walker, and choose its order."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.ar_fit import highest_order, penalty

_COLLINEAR = 1e-7  # in standard deviations: what the other columns must leave unexplained


@dataclass(frozen=True)
class VarFit:
    """x[t] − centre = intercept + Σ coefficients[j] @ (x[t−1−j] − centre) + residual."""

    centre: Floats
    intercept: Floats
    #: Of shape (order, equations, columns).
    coefficients: Floats
    residuals: Floats


def _standardised(x: Floats) -> Floats:
    n, columns = x.shape
    if n < columns + 2:
        raise InputError(
            f"a vector autoregression of {columns} columns needs more than {columns + 1} "
            f"observations; got {n}. Use fewer columns, or blocks."
        )
    scaled = (x - x.mean(axis=0)) / np.where(np.ptp(x, axis=0) > 0, x.std(axis=0), np.inf)
    unexplained = np.abs(np.diag(np.linalg.qr(scaled, mode="r"))) / np.sqrt(n)
    if unexplained.min() < _COLLINEAR:
        raise InputError(
            f"column {np.argmax(unexplained < _COLLINEAR)} (counted from 0) is constant, or a "
            "combination of those before it, so no vector autoregression can be fitted. Drop it."
        )
    return np.asarray(scaled)


def _regression(scaled: Floats, order: int) -> Floats:
    """Columns: 1, the rows at lags 1 to `order`, and the row that they predict."""
    n = len(scaled)
    lags = [scaled[order - lag : n - lag] for lag in range(1, order + 1)]
    return np.column_stack([np.ones(n - order), *lags, scaled[order:]])


def _padded(scaled: Floats, order: int) -> Floats:
    """Least squares on the series between zeros, with no intercept, is Yule-Walker's fit."""
    return _regression(np.pad(scaled, [(order, order), (0, 0)]), order)[:, 1:]


def fit_var(x: Floats, order: int, how: str) -> VarFit:
    """`how` is "ols", with an intercept, or "yule-walker", about the columns' means."""
    (n, columns), scaled, scales = x.shape, _standardised(x), x.std(axis=0)
    most = (n - 1 - columns) // (columns + 1)
    if order > most:
        raise InputError(
            f"order must be at most {most} for {n} observations of {columns} columns; got {order}."
        )
    table = _regression(scaled, order)
    rows = table if how == "ols" else _padded(scaled, order)
    solution = np.linalg.lstsq(rows[:, :-columns], rows[:, -columns:])[0]
    if how != "ols":
        solution = np.vstack([np.zeros(columns), solution])
    residuals = scales * (table[:, -columns:] - table[:, :-columns] @ solution)
    matrices = solution[1:].reshape(order, columns, columns).transpose(0, 2, 1)
    coefficients = np.ascontiguousarray(matrices * scales[:, None] / scales)
    return VarFit(x.mean(axis=0), scales * solution[0], coefficients, residuals)


def best_var_order(x: Floats, how: str, criterion: str) -> int:
    """The order up to `highest_order` with the least AIC or BIC."""
    (n, columns), scaled = x.shape, _standardised(x)
    most = highest_order(n, columns)
    table, rows = (
        (_regression(scaled, most), n - most) if how == "ols" else (_padded(scaled, most), n)
    )
    # Every order predicts the same rows, so one QR gives all their residual cross-products.
    unexplained = np.asarray(np.linalg.qr(table, mode="r"))[int(how == "ols") :, -columns:]
    scores = []
    for order in range(most + 1):
        spreads = np.linalg.svd(unexplained[order * columns :], compute_uv=False)
        floor = 1e-10 * np.sqrt(rows)  # an exact fit leaves only rounding error to explain
        misfit = 2 * rows * np.log(np.fmax(spreads, floor)).sum()
        scores.append(misfit + penalty(criterion, rows) * order * columns**2)
    return int(np.argmin(scores))
