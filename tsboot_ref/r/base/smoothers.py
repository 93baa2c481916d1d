"""Interpolation and smoothing."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.r.base.structures import na_omit
from tsboot_ref.r.base.summaries import IQR, sd
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.base.time_series import span_of, time
from tsboot_ref.r.values import array, columns_of, doubles, fields


def _points(x: Any, y: Any) -> tuple[Any, Any]:
    """Coordinates in order of x. A series alone is set against its time."""
    table = columns_of(x) if y is None else np.column_stack([doubles(x), doubles(y)])
    if table.shape[1] == 1:
        table = np.column_stack([doubles(time(x)), table])
    table = np.asarray(na_omit(table))
    first, second = table[np.argsort(table[:, 0], kind="stable")].T[:2]
    return first, second


@provides()
def approx(
    x: Any, y: Any = None, xout: Any = None, method: Any = "linear", n: Any = 50, *, rule: Any = 1
) -> Any:
    option(method, "linear")
    x, y = _points(x, y)
    knots, groups = np.unique(x, return_inverse=True)
    heights = np.bincount(groups, y) / np.bincount(groups)
    wanted = np.linspace(x[0], x[-1], int(n)) if xout is None else doubles(xout)
    outside = np.nan if rule == 1 else None
    return fields(x=wanted, y=np.interp(wanted, knots, heights, outside, outside))


@provides()
def lowess(x: Any, y: Any = None, f: Any = 2 / 3, iter: Any = 3, delta: Any = None) -> Any:
    from statsmodels.nonparametric.smoothers_lowess import lowess as smooth

    x, y = _points(x, y)
    gap = 0.01 * np.ptp(x) if delta is None else float(delta)
    return fields(x=x, y=smooth(y, x, float(f), int(iter), gap, is_sorted=True)[:, 1])


@provides()
def runmed(x: Any, k: Any, endrule: Any = "median") -> Any:
    require(endrule in ("keep", "constant"), 'runmed with endrule = "median"')
    values, half = doubles(x), int(k) // 2
    middle = np.median(sliding_window_view(values, 2 * half + 1), axis=1)
    if endrule == "constant":
        return np.pad(middle, half, mode="edge")
    return np.concatenate([values[:half], middle, values[len(values) - half :]])


@provides("bw.nrd0")
def bw_nrd0(x: Any) -> Any:
    return 0.9 * (min(sd(x), IQR(x) / 1.34) or sd(x)) * len(doubles(x)) ** -0.2


def _next_odd(value: Any) -> int:
    return round(float(value)) // 2 * 2 + 1


@provides()
def stl(
    x: Any, s_window: Any, s_degree: Any = 0, t_window: Any = None, *, robust: Any = False
) -> Any:
    from statsmodels.tsa.seasonal import STL

    values, period = doubles(x), int(span_of(x)[2])
    if period < 2 or len(values) <= 2 * period:
        raise ValueError("series is not periodic or has less than two periods")
    require(not robust, "stl with robust = TRUE")
    periodic = isinstance(s_window, str)
    seasonal = 10 * len(values) + 1 if periodic else float(s_window)
    trend = (
        _next_odd(np.ceil(1.5 * period / (1 - 1.5 / seasonal))) if t_window is None else t_window
    )
    windows = {"seasonal": seasonal, "trend": trend, "low_pass": _next_odd(period)}
    require(windows["low_pass"] > period, "stl with an odd period")
    fit = STL(
        values,
        period,
        seasonal_deg=0 if periodic else int(s_degree),
        **{name: _next_odd(width) for name, width in windows.items()},
        **{f"{name}_jump": int(np.ceil(width / 10)) for name, width in windows.items()},
    ).fit(inner_iter=2, outer_iter=0)
    season, phases = fit.seasonal, np.arange(len(values)) % period
    if periodic:
        season = (np.bincount(phases, season) / np.bincount(phases))[phases]
    parts = np.column_stack([season, fit.trend, values - season - fit.trend])
    labels = (None, ["seasonal", "trend", "remainder"])
    return fields(["stl"], time_series=array(parts, labels=labels, tsp=span_of(x)))
