"""Functions of add-on packages that statistics of series often call."""

from typing import Any

import numpy as np

from tsboot_ref.r.base.functionals import sapply
from tsboot_ref.r.base.matrices import cbind, t
from tsboot_ref.r.base.structures import NCOL, dim, na_omit
from tsboot_ref.r.base.table import Function, call, option, provides, require
from tsboot_ref.r.base.time_series import filter_
from tsboot_ref.r.indexing import at
from tsboot_ref.r.values import (
    List,
    array,
    as_array,
    columns_of,
    doubles,
    fields,
    flat,
    like,
    names_of,
)


@provides("zoo::coredata")
def coredata(x: Any) -> Any:
    return array(x, labels=as_array(x).labels)


@provides("zoo::zoo", "zoo::as.zoo")
def zoo(x: Any, order_by: Any = None) -> Any:
    values = as_array(x)
    own = np.arange(1.0, len(values) + 1) if values.times is None else values.times
    times = own if order_by is None else doubles(order_by)
    rows = np.argsort(times, kind="stable")
    return array(
        np.asarray(values)[rows], labels=values.labels, times=times[rows], classes=("zoo",)
    )


@provides("zoo::rollapply")
def rollapply(
    data: Any,
    width: Any,
    FUN: Any,
    *args: Any,
    by: Any = 1,
    by_column: Any = True,
    fill: Any = None,
    align: Any = "center",
    **kwargs: Any,
) -> Any:
    data, size = as_array(data), int(width)
    require("partial" not in kwargs, "rollapply with partial windows")
    if data.ndim == 2 and by_column:
        settings = {"by": by, "fill": fill, "align": align} | kwargs
        columns = (
            rollapply(column, width, FUN, *args, **settings) for column in columns_of(data).T
        )
        return like(table := cbind(*columns), table, labels=(None, names_of(data, 1)))
    starts = np.arange(0, len(data) - size + 1, int(by))
    windows = List(
        array(
            np.asarray(data)[s : s + size],
            labels=data.labels and (None, names_of(data, 1))[-data.ndim :],
        )
        for s in starts
    )
    values = sapply(windows, FUN, *args, **kwargs)
    values = array(flat(values)) if dim(values) is None else t(values)
    rows = (
        starts
        + {"left": 0, "center": (size - 1) // 2, "right": size - 1}[
            option(align, "left", "center", "right")
        ]
    )
    if fill is None:
        return like(values, values, times=None if data.times is None else data.times[rows])
    filled = np.full((len(data), *values.shape[1:]), float(fill))
    filled[rows] = np.asarray(values)
    return array(filled, labels=values.labels, tsp=data.tsp, times=data.times)


@provides("zoo::rollapplyr")
def rollapplyr(*args: Any, **kwargs: Any) -> Any:
    return call(rollapply, *args, align="right", **kwargs)


def _rolling(summary: str) -> Function:
    def roll(x: Any, k: Any, fill: Any = None, na_pad: Any = False, align: Any = "center") -> Any:
        return rollapply(x, k, summary, fill=np.nan if na_pad else fill, align=align)

    return roll


for _summary in ("mean", "median", "max", "sum"):
    provides(f"zoo::roll{_summary}", name=f"roll{_summary}")(_rolling(_summary))


def _running(summary: str) -> Function:
    return lambda x, n=10: rollapply(x, n, summary, fill=np.nan, align="right")


provides("TTR::SMA", "TTR::runMean", name="SMA")(_running("mean"))
for _summary in ("SD", "Sum", "Max", "Min", "Median"):
    provides(f"TTR::run{_summary}", name=f"run{_summary}")(_running(_summary.lower()))


@provides("TTR::EMA")
def EMA(x: Any, n: Any = 10) -> Any:
    values, weight, n = doubles(x), 2 / (n + 1), int(n)
    start = values[:n].mean()
    rest = filter_(weight * values[n:], 1 - weight, "recursive", init=start)
    return like(x, np.reshape([*[np.nan] * (n - 1), start, *rest], np.shape(x)))


@provides("TTR::ROC")
def ROC(x: Any, n: Any = 1, type: Any = "continuous") -> Any:
    ratios = doubles(x) / doubles(dplyr_lag(x, n))
    changes = ratios - 1 if option(type, "continuous", "discrete") == "discrete" else np.log(ratios)
    return like(x, changes.reshape(np.shape(x)))


@provides("dplyr::lag")
def dplyr_lag(x: Any, n: Any = 1, default: Any = np.nan) -> Any:
    return np.append(np.full(int(n), default), doubles(x))[: len(doubles(x))]


@provides("dplyr::lead")
def dplyr_lead(x: Any, n: Any = 1, default: Any = np.nan) -> Any:
    return np.append(doubles(x), np.full(int(n), default))[int(n) :]


def _standard_moment(x: Any, power: int, na_rm: Any) -> tuple[Any, int]:
    require(NCOL(x) == 1, "skewness or kurtosis of a table")
    values = doubles(na_omit(doubles(x)) if na_rm else x)
    return np.mean(((values - values.mean()) / values.std()) ** power), len(values)


@provides("moments::skewness")
def skewness(x: Any, na_rm: Any = False) -> Any:
    return _standard_moment(x, 3, na_rm)[0]


@provides("moments::kurtosis")
def kurtosis(x: Any, na_rm: Any = False) -> Any:
    return _standard_moment(x, 4, na_rm)[0]


@provides("e1071::skewness", "timeDate::skewness")
def e1071_skewness(x: Any, na_rm: Any = False, type: Any = 3) -> Any:
    """The three types are those of Joanes and Gill (1998)."""
    g, n = _standard_moment(x, 3, na_rm)
    return g * (1, np.sqrt(n * (n - 1)) / (n - 2), (1 - 1 / n) ** 1.5)[int(type) - 1]


@provides("e1071::kurtosis", "timeDate::kurtosis")
def e1071_kurtosis(x: Any, na_rm: Any = False, type: Any = 3) -> Any:
    b, n = _standard_moment(x, 4, na_rm)
    adjusted = ((n + 1) * (b - 3) + 6) * (n - 1) / ((n - 2) * (n - 3))
    return (b - 3, adjusted, b * (1 - 1 / n) ** 2 - 3)[int(type) - 1]


@provides("tseries::sharpe")
def sharpe(x: Any, r: Any = 0, scale: Any = 250**0.5) -> Any:
    returns = np.diff(doubles(x))
    return scale * (returns.mean() - r) / returns.std(ddof=1)


@provides("tseries::maxdrawdown")
def maxdrawdown(x: Any) -> Any:
    falls = np.maximum.accumulate(doubles(x)) - doubles(x)
    ends = np.flatnonzero(falls == falls.max())
    starts = [np.flatnonzero(falls[: end + 1] == 0)[-1] + 1 for end in ends]
    return fields(maxdrawdown=falls.max(), **{"from": starts}, to=ends + 1)


@provides("boot::corr")
def corr(d: Any, w: Any = None) -> Any:
    covariance = np.cov(columns_of(d).T, aweights=None if w is None else doubles(w), ddof=0)
    return covariance[0, 1] / np.sqrt(covariance[0, 0] * covariance[1, 1])


@provides("xts::first")
def first(x: Any) -> Any:
    return at(x, 1)


@provides("xts::last")
def last(x: Any) -> Any:
    return at(x, len(as_array(x)))


@provides("zoo::na.locf")
def na_locf(object: Any, na_rm: Any = True) -> Any:
    require(dim(object) is None, "na.locf of a table")
    values = doubles(object)
    filled = like(object, values[np.maximum.accumulate(np.arange(len(values)) * ~np.isnan(values))])
    return na_omit(filled) if na_rm else filled


@provides("forecast::ma")
def ma(x: Any, order: Any) -> Any:
    ones = np.ones(int(order))
    return filter_(x, (ones if order % 2 else np.convolve(ones, [0.5, 0.5])) / order)


@provides("MASS::fitdistr")
def fitdistr(x: Any, densfun: Any) -> Any:
    """Only the laws whose estimates have a closed form."""
    law = option(
        str(densfun).lower(), "normal", "lognormal", "log-normal", "exponential", "poisson"
    )
    values, prefix = (np.log(doubles(x)), "log") if law.startswith("log") else (doubles(x), "")
    mean = values.mean()
    single = {"exponential": {"rate": 1 / mean}, "poisson": {"lambda": mean}}
    estimates = single.get(law, {f"mean{prefix}": mean, f"sd{prefix}": values.std()})
    return fields(["fitdistr"], estimate=array(list(estimates.values()), list(estimates)))
