"""Interpolation and smoothing."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.r.base import regression
from tsboot_ref.r.base.optimisers import bounded_minimum, optimize
from tsboot_ref.r.base.structures import na_omit
from tsboot_ref.r.base.summaries import IQR, sd
from tsboot_ref.r.base.table import option, provides, require
from tsboot_ref.r.base.time_series import as_ts, decompose, span_of, time, ts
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
def approxfun(x: Any, y: Any = None, method: Any = "linear", *, rule: Any = 1) -> Any:
    return lambda v: approx(x, y, v, method, rule=rule)["y"]


@provides()
def lowess(x: Any, y: Any = None, f: Any = 2 / 3, iter: Any = 3, delta: Any = None) -> Any:
    from statsmodels.nonparametric.smoothers_lowess import lowess as smooth

    x, y = _points(x, y)
    gap = 0.01 * np.ptp(x) if delta is None else float(delta)
    return fields(x=x, y=smooth(y, x, float(f), int(iter), gap, is_sorted=True)[:, 1])


@provides()
def runmed(x: Any, k: Any, endrule: Any = "median") -> Any:
    values, half = doubles(x), int(k) // 2
    middle = np.median(sliding_window_view(values, 2 * half + 1), axis=1)
    if endrule == "constant":
        return np.pad(middle, half, mode="edge")
    kept = np.concatenate([values[:half], middle, values[len(values) - half :]])
    if endrule == "keep":
        return kept
    result = kept.copy()
    for rough, smooth in ((kept, result), (kept[::-1], result[::-1])):  # Tukey's end-point rule
        for place in range(1, half):
            smooth[place] = np.median(rough[: 2 * place + 1])
        smooth[0] = np.median([rough[0], smooth[1], 3 * smooth[1] - 2 * smooth[2]])
    return result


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


@provides()
def density(
    x: Any,
    bw: Any = "nrd0",
    adjust: Any = 1,
    *,
    n: Any = 512,
    from_: Any = None,
    to: Any = None,
    na_rm: Any = False,
    old_coords: Any = True,
) -> Any:
    """A Gaussian kernel estimate, from the data shared out over a grid (Silverman 1982)."""
    values = doubles(na_omit(doubles(x)) if na_rm else x)
    require(not isinstance(bw, str) or bw == "nrd0", f"the bandwidth {bw}")
    width = float(adjust * (bw_nrd0(values) if isinstance(bw, str) else bw))
    first = values.min() - 3 * width if from_ is None else float(from_)
    last = values.max() + 3 * width if to is None else float(to)
    size = 2 ** int(np.ceil(np.log2(max(n, 512))))
    grid, step = np.linspace(first - 4 * width, last + 4 * width, size, retstep=True)
    masses = np.clip(1 - np.abs(values[:, None] - grid) / step, 0, None).mean(axis=0)
    # Before version 4.4, R spaced the kernel's values a little more closely than the grid.
    lags = np.arange(1 - size, size) * step * ((2 * size - 2) / (2 * size - 1) if old_coords else 1)
    kernel = np.exp(-((lags / width) ** 2) / 2) / (width * np.sqrt(2 * np.pi))
    points = np.linspace(first, last, int(n))
    return fields(
        ["density"],
        x=points,
        y=np.interp(points, grid, np.convolve(masses, kernel, "valid")),
        bw=width,
    )


def _smoothed(x: Any, weights: Any, level: float, slope: float, seasons: Any) -> tuple[Any, Any]:
    """Holt and Winters' additive recursions: each step's forecast and parts, and the last parts."""
    (alpha, beta, gamma), seasons, rows = weights, list(seasons), []
    for value in x:
        season = seasons.pop(0)
        rows.append((level + slope + season, level, slope, season))
        before, level = level, alpha * (value - season) + (1 - alpha) * (level + slope)
        slope = beta * (level - before) + (1 - beta) * slope
        seasons.append(gamma * (value - level) + (1 - gamma) * season)
    return np.array(rows), np.array([level, slope, *seasons])


@provides("HoltWinters", inexact="optimiser")
def HoltWinters(x: Any, alpha: Any = None, beta: Any = None, gamma: Any = None) -> Any:
    values, (_, last, rate) = doubles(x), span_of(x)
    has_slope, has_seasons = beta is not np.False_, gamma is not np.False_
    if has_seasons:
        skipped, parts = int(rate), decompose(ts(values[: 2 * int(rate)], frequency=rate))
        trend = doubles(na_omit(parts["trend"]))
        slope, level = np.polyfit(np.arange(1, len(trend) + 1), trend, 1)
        start = (level, slope * has_slope, doubles(parts["figure"]))
    else:
        skipped = 1 + has_slope
        start = (values[skipped - 1], (values[1] - values[0]) * has_slope, [0.0])
    weights = np.array(
        [np.nan if weight is None else float(weight) for weight in (alpha, beta, gamma)]
    )
    free = np.isnan(weights)

    def squared_error(chosen: Any) -> float:
        weights[free] = chosen
        return np.sum(
            (values[skipped:] - _smoothed(values[skipped:], weights, *start)[0][:, 0]) ** 2
        )

    best = np.array([0.3, 0.1, 0.1])[free]
    if len(best) == 1:
        best = optimize(squared_error, [0, 1])["minimum"]
    elif len(best):
        best = bounded_minimum(squared_error, best, 0 * best, 0 * best + 1)[0]
    total = squared_error(best)
    rows, ends = _smoothed(values[skipped:], weights, *start)
    shown, seasonal = (
        [True, True, has_slope, has_seasons],
        [f"s{i + 1}" for i in range(skipped)] * has_seasons,
    )
    names = list(np.array(["xhat", "level", "trend", "season"])[shown])
    return fields(
        ["HoltWinters"],
        fitted=array(
            rows[:, shown], labels=(None, names), tsp=(last - (len(rows) - 1) / rate, last, rate)
        ),
        x=as_ts(x),
        **dict(zip(("alpha", "beta", "gamma"), weights, strict=True)),
        coefficients=array(
            ends[[True, has_slope, *[has_seasons] * (len(ends) - 2)]],
            ["a", *["b"] * has_slope, *seasonal],
        ),
        SSE=total,
    )


def _vertices(x: Any, most: int) -> list[float]:
    """The cuts that halve the sorted `x`, and halve again, until no part has more than `most`."""
    if len(x) <= most or x[0] == x[-1]:
        return []
    middle = (len(x) + 1) // 2
    # A cut cannot fall inside a run of equal values, so it moves to the nearest end of the run.
    ends = np.flatnonzero(np.diff(x)) + 1
    cut = ends[np.argmin(np.abs(ends - middle - 0.25))]
    return [*_vertices(x[:cut], most), x[cut - 1], *_vertices(x[cut:], most)]


@provides()
def loess(formula: Any, data: Any = None, *, span: Any = 0.75, degree: Any = 2) -> Any:
    """Local fits at the vertices of a k-d tree, joined by cubics (Cleveland and Grosse 1991)."""
    from scipy.interpolate import CubicHermiteSpline

    design, response, _, _ = regression.complete_rows(formula, data, None, None)
    require(design.shape[1] == 2, "loess with several predictors")
    x, y = columns_of(design)[:, 1], doubles(response)
    margin, nearest = 0.005 * np.ptp(x), min(len(x), int(len(x) * span + 1e-5))
    vertices = [
        x.min() - margin,
        *_vertices(np.sort(x), int(len(x) * span * 0.2)),
        x.max() + margin,
    ]
    fits = []
    for vertex in vertices:
        distances = np.abs(x - vertex)
        radius = np.sort(distances)[nearest - 1] * np.sqrt(max(1, span))
        roots = np.clip(1 - (distances / radius) ** 3, 0, None) ** 1.5
        powers = ((x - vertex) / radius)[:, None] ** np.arange(int(degree) + 1)
        level, slope = [*np.linalg.lstsq(powers * roots[:, None], y * roots)[0], 0][:2]
        fits.append((level, slope / radius))
    curve = CubicHermiteSpline(vertices, *np.transpose(fits))

    def at_points(points: Any) -> Any:
        return np.where((points < x.min()) | (points > x.max()), np.nan, curve(points))

    return fields(
        ["loess"],
        fitted=curve(x),
        residuals=y - curve(x),
        x=x,
        y=y,
        terms=formula,
        data=data,
        xnames=design.labels[1][1],
        curve=at_points,
    )


@provides()
def ksmooth(
    x: Any, y: Any, kernel: Any = "box", bandwidth: Any = 0.5, *, x_points: Any = None
) -> Any:
    """The kernel's quartiles are a quarter of the bandwidth from its centre."""
    x, y = _points(x, y)
    points = (
        np.linspace(x[0], x[-1], max(100, len(x)))
        if x_points is None
        else np.sort(doubles(x_points))
    )
    distances = np.abs(points[:, None] - x) / bandwidth
    if option(kernel, "box", "normal") == "box":
        weights = 1.0 * (distances <= 0.5)
    else:
        scores = distances / 0.3706506
        weights = np.exp(-(scores**2) / 2) * (scores <= 4)
    return fields(x=points, y=weights @ y / weights.sum(axis=1))


@provides(".approxfun")
def approx_at(
    x: Any, y: Any, v: Any, method: Any, yleft: Any, yright: Any, f: Any, na_rm: Any
) -> Any:
    """What a function that `ecdf` or `approxfun` made calls."""
    knots, points = doubles(x), doubles(v)
    if method == 2:
        require(f == 0, "approxfun with f above 0")
        steps = knots[np.searchsorted(knots, points, "right") - 1]
        points = np.where((points < knots[0]) | (points > knots[-1]), points, steps)
    return np.interp(points, knots, doubles(y), float(yleft), float(yright))
