"""`ts` objects, and the differences, lags, filters and simulations of series."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tsboot_ref.r import filters
from tsboot_ref.r.base.distributions import rnorm
from tsboot_ref.r.base.matrices import on_shared_times
from tsboot_ref.r.base.structures import NROW, as_data_frame
from tsboot_ref.r.base.table import call, labelled, option, provides, require
from tsboot_ref.r.values import (
    TIME_TOLERANCE,
    array,
    as_array,
    attributes,
    between,
    columns_of,
    doubles,
    fields,
    like,
    names_of,
)


def span_of(x: Any) -> tuple[float, float, float]:
    """The start, end and frequency; a plain vector runs from 1 in steps of 1."""
    return attributes(x).get("tsp") or (1.0, float(NROW(x)), 1.0)


def _moment(given: Any, frequency: float) -> float:
    """A time, from a number or from a year and a period."""
    year, period = [*doubles(given), 1][:2]
    return float(year + (period - 1) / frequency)


@provides()
def ts(
    data: Any = np.nan, start: Any = None, end: Any = None, frequency: Any = 1, deltat: Any = None
) -> Any:
    values, rate = as_array(data), float(frequency if deltat is None else 1 / deltat)
    n = len(values)
    first = 1.0 if start is None else _moment(start, rate)
    if end is not None and start is None:
        first = _moment(end, rate) - (n - 1) / rate
    elif end is not None:
        n = int((_moment(end, rate) - first) * rate + 1.01)
    labels = (None, names_of(values, 1)) if values.ndim == 2 else None
    rows = np.asarray(values).take(np.arange(n), axis=0, mode="wrap")
    return array(rows, tsp=(first, first + (n - 1) / rate, rate), labels=labels)


@provides()
def as_ts(x: Any) -> Any:
    return x if attributes(x).get("tsp") else ts(x)


@provides()
def tsp(x: Any) -> Any:
    return attributes(x).get("tsp")


@provides("tsp<-")
def with_tsp(x: Any, value: Any) -> Any:
    return like(x, x, tsp=None if value is None else tuple(doubles(value)))


@provides()
def frequency(x: Any) -> Any:
    return span_of(x)[2]


@provides()
def deltat(x: Any) -> Any:
    return 1 / span_of(x)[2]


def _year_and_period(moment: float, rate: float) -> Any:
    if abs(moment * rate - round(moment * rate)) > TIME_TOLERANCE or rate != round(rate):
        return moment
    year, period = divmod(round(moment * rate), rate)
    return [year, period + 1]


@provides()
def start(x: Any) -> Any:
    return _year_and_period(*span_of(x)[::2])


@provides()
def end(x: Any) -> Any:
    return _year_and_period(*span_of(x)[1:])


@provides("time", "zoo::index")
def time(x: Any) -> Any:
    if attributes(x).get("times") is not None:
        return x.times
    return array(np.linspace(*span_of(x)[:2], int(NROW(x))), tsp=span_of(x))


@provides()
def cycle(x: Any) -> Any:
    first, _, rate = span_of(x)
    return array((np.arange(NROW(x)) + round(first % 1 * rate)) % rate + 1, tsp=span_of(x))


@provides()
def window(x: Any, start: Any = None, end: Any = None, *, extend: Any = False) -> Any:
    require(attributes(x).get("times") is None, "window of a zoo or xts series")
    first, last, rate = span_of(x)
    low = first if start is None else _moment(start, rate)
    high = last if end is None else _moment(end, rate)
    return between(as_ts(x), *((low, high) if extend else (max(low, first), min(high, last))))


@provides()
def lag(x: Any, k: Any = 1, *, na_pad: Any = None) -> Any:
    x, k = as_array(x), round(float(k))
    if x.times is None:
        first, last, rate = span_of(x)
        return like(x, x, tsp=(first - k / rate, last - k / rate, rate))
    is_xts = "xts" in x.classes  # xts shifts the other way from ts and zoo, and pads with NA
    sources = np.arange(len(x)) + (-k if is_xts else k)
    known = (sources >= 0) & (sources < len(x))
    values = np.asarray(x, dtype=float).take(sources, axis=0, mode="clip")
    values[~known] = np.nan
    if is_xts if na_pad is None else na_pad:
        return like(x, values)
    return like(x, values[known], times=x.times[known])


@provides()
def diff(x: Any, lag: Any = 1, differences: Any = 1, *, na_pad: Any = None) -> Any:
    x, step = as_array(x), int(lag)
    values, lost = np.asarray(x) + 0.0, step * int(differences)
    for _ in range(int(differences)):
        values = values[step:] - values[:-step]
    if x.times is not None and ("xts" in x.classes if na_pad is None else na_pad):
        return like(x, np.concatenate([np.full((lost, *x.shape[1:]), np.nan), values]))
    return like(
        x,
        values,
        labels=x.labels and (x.labels[0] and x.labels[0][lost:], *x.labels[1:]),
        tsp=x.tsp and (x.tsp[0] + lost / x.tsp[2], *x.tsp[1:]),
        times=None if x.times is None else x.times[lost:],
    )


@provides()
def diffinv(x: Any, lag: Any = 1, differences: Any = 1, xi: Any = None) -> Any:
    require(differences == 1 and np.ndim(x) < 2, "diffinv of a table, or of repeated differences")
    path = np.append(np.zeros(int(lag)) if xi is None else doubles(xi), doubles(x))
    for phase in range(int(lag)):
        path[phase :: int(lag)] = np.cumsum(path[phase :: int(lag)])
    span = attributes(x).get("tsp")
    return array(path, tsp=span and (span[0] - lag / span[2], *span[1:]))


@provides()
def embed(x: Any, dimension: Any = 1) -> Any:
    windows = sliding_window_view(columns_of(x), int(dimension), axis=0)
    return windows[:, :, ::-1].transpose(0, 2, 1).reshape(len(windows), -1)


@provides()
def ts_union(*parts: Any, dframe: Any = False, **named: Any) -> Any:
    table = on_shared_times(labelled(parts, named), union=True)
    return as_data_frame(table) if dframe else table


@provides()
def ts_intersect(*parts: Any, dframe: Any = False, **named: Any) -> Any:
    table = on_shared_times(labelled(parts, named), union=False)
    return as_data_frame(table) if dframe else table


@provides()
def filter_(
    x: Any,
    filter: Any,
    method: Any = "convolution",
    sides: Any = 2,
    circular: Any = False,
    init: Any = None,
) -> Any:
    method = option(method, "convolution", "recursive")
    values = filters.filter(as_array(x), doubles(filter), method, int(sides), bool(circular), init)
    return array(values, tsp=span_of(x))


@provides(lazy=("innov", "start_innov"))
def arima_sim(
    model: Any,
    n: Any,
    rand_gen: Any = rnorm,
    innov: Any = None,
    n_start: Any = np.nan,
    start_innov: Any = None,
    *args: Any,
    **kwargs: Any,
) -> Any:
    terms = {
        name: model[name] for name in ("ar", "ma", "order") if model and model[name] is not None
    }
    burn_in = None if np.isnan(float(n_start)) else int(n_start)

    def draw(count: int) -> Any:
        return doubles(call(rand_gen, np.float64(count), *args, **kwargs))

    return ts(filters.arima_sim(terms, int(n), draw, innov, burn_in, start_innov))


@provides()
def convolve(x: Any, y: Any, conj: Any = True, type: Any = "circular") -> Any:
    require(conj, "convolve with conj = FALSE")
    first, second, kind = doubles(x), doubles(y), option(type, "circular", "open", "filter")
    if kind == "circular":
        first = np.append(first, first[:-1])
    return np.correlate(first, second, "full" if kind == "open" else "valid")


@provides()
def decompose(x: Any, type: Any = "additive") -> Any:
    period, n = int(span_of(x)[2]), int(NROW(x))
    if period <= 1 or n < 2 * period:
        raise ValueError("time series has no or less than 2 periods")
    without = np.subtract if option(type, "additive", "multiplicative") == "additive" else np.divide
    weights = np.ones(period) if period % 2 else np.convolve(np.ones(period), [0.5, 0.5])
    trend = filter_(x, weights / period)
    detrended = doubles(without(x, trend))
    figure = np.array([np.nanmean(detrended[phase::period]) for phase in range(period)])
    figure = without(figure, figure.mean())
    seasonal = like(x, np.resize(figure, n))
    random = without(without(x, seasonal), trend)
    return fields(
        ["decomposed.ts"], x=x, seasonal=seasonal, trend=trend, random=random, figure=figure
    )
