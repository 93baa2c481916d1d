"""The named statistics, and how a `statistic` argument becomes one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.errors import InputError
from tsboot_ref.inference.statistics.base import Column, Statistic
from tsboot_ref.inference.statistics.correlation import Correlation, Kendall
from tsboot_ref.inference.statistics.drawdown import Drawdown
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.inference.statistics.moments import Acf, Lag1Correlation, Mean, Sharpe, Variance
from tsboot_ref.inference.statistics.order import Quantile
from tsboot_ref.inference.statistics.regression import Ols, TrendCoefficients
from tsboot_ref.methods.method import number_or_word

__all__ = ["NAMES", "Statistic", "acf", "as_statistic", "ols", "quantile", "trend"]


def quantile(q: float | Sequence[float]) -> Statistic:
    """One quantile or several, by linear interpolation.

    Parameters
    ----------
    q : float or sequence of float
        Each from 0 to 1.

    Returns
    -------
    Statistic
        For `bootstrap`, or to call on one series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.statistics.quantile([0.25, 0.5])([1, 2, 3, 4, 5])
    array([2., 3.])
    """
    return Quantile(q)


def acf(lags: int | Sequence[int] = 1) -> Statistic:
    """Autocorrelations about the series' mean, with divisor n, as R's `acf` gives them.

    Parameters
    ----------
    lags : int or sequence of int
        One lag, or several, such as `range(1, 13)`.

    Returns
    -------
    Statistic
        For `bootstrap`, or to call on one series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.statistics.acf(1)([1, -1, 1, -1])
    -0.75
    """
    return Acf(lags)


def ols(
    response: Column = 0,
    predictors: Column | Sequence[Column] | None = None,
    intercept: bool = True,
) -> Statistic:
    """The least-squares coefficients of one column on others.

    Parameters
    ----------
    response : str or int
        A column's name or position.
    predictors : str, int or sequence of them, optional
        By default, all the other columns.
    intercept : bool
        Whether to fit an intercept, which then comes first.

    Returns
    -------
    Statistic
        For `bootstrap`, or to call on one series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.statistics.ols()([[3, 1], [5, 2], [7, 3]]).round(9)
    array([1., 2.])
    """
    return Ols(response, predictors, intercept)


def trend(ar_order: int = 0) -> Statistic:
    """The intercept, slope and AR coefficients of `Trend(ar_order)`, refitted to each resample.

    Parameters
    ----------
    ar_order : int
        The order of the errors' autoregression. With 0, the line is that of least squares.

    Returns
    -------
    Statistic
        For `bootstrap`, or to call on one series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.statistics.trend()([3, 5, 7, 9]).round(9)
    array([1., 2.])
    """
    return TrendCoefficients(ar_order)


def _one_or_all(words: tuple[Any, ...]) -> Any:
    return words[0] if len(words) == 1 else words


_MEAN, _MEDIAN = Mean(), Quantile(0.5, "median")
_BY_NAME: dict[str, Callable[..., Statistic]] = {
    "mean": lambda: _MEAN,
    "var": lambda: Variance(),
    "std": lambda: Variance(root=True),
    "median": lambda: _MEDIAN,
    "acf1": lambda: Acf(1),
    "lag1_corr": Lag1Correlation,
    "quantile": lambda *levels: Quantile(_one_or_all(levels)),
    "acf": lambda *lags: Acf(_one_or_all(lags or (1,))),
    "ols": lambda response=0, *predictors: Ols(response, predictors or None),
    "trend": trend,
    "sharpe": Sharpe,
    "corr": Correlation,
    "kendall": Kendall,
    "drawdown": Drawdown,
}
NAMES = tuple(_BY_NAME)

_TWINS: list[tuple[tuple[Any, ...], Statistic]] = [
    ((np.mean, np.nanmean, np.average, np.ndarray.mean), _MEAN),
    ((np.var, np.nanvar, np.ndarray.var), Variance(ddof=0)),
    ((np.std, np.nanstd, np.ndarray.std), Variance(ddof=0, root=True)),
    ((np.median, np.nanmedian), _MEDIAN),
]


def as_statistic(statistic: Any, vectorized: bool = False) -> Statistic:
    """The `Statistic` that `bootstrap` makes of its `statistic` argument.

    Parameters
    ----------
    statistic : str, callable or Statistic
        A function, or a name: "mean", "var", "std", "median", "acf1", "lag1_corr", "sharpe",
        "corr", "kendall" or "drawdown". Some take arguments: "quantile:0.9", "acf:1,2", "ols:y,x"
        and "trend:1".
    vectorized : bool
        Whether a function takes an array of resamples along axis 0.

    Returns
    -------
    Statistic
        For `bootstrap`, or to call on one series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.statistics.as_statistic("drawdown")([0.25, -0.5, 0.1])
    0.5
    """
    if isinstance(statistic, Statistic):
        return statistic
    if isinstance(statistic, str):
        name, _, arguments = statistic.strip().partition(":")
        make = _BY_NAME[choice("statistic", "std" if name == "sd" else name, NAMES)]
        try:
            return make(*(number_or_word(word.strip()) for word in arguments.split(",") if word))
        except TypeError:
            raise InputError(f"too many arguments in the statistic {statistic!r}.") from None
    if not callable(statistic):
        raise InputError(
            f'statistic must be a name such as "mean", or a function; got {statistic!r:.60}.'
        )
    if statistic in (quantile, acf, ols, trend):
        raise InputError(f"call statistics.{statistic.__name__}(...) to make the statistic.")
    twin = next((twin for functions, twin in _TWINS if statistic in functions), None)
    return Function(statistic, vectorized, twin)
