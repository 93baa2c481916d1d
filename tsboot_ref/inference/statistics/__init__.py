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
    """One quantile or several, by linear interpolation."""
    return Quantile(q)


def acf(lags: int | Sequence[int] = 1) -> Statistic:
    """The autocorrelation at one lag, or at each of several, such as `range(1, 13)`."""
    return Acf(lags)


def ols(
    response: Column = 0,
    predictors: Column | Sequence[Column] | None = None,
    intercept: bool = True,
) -> Statistic:
    """The intercept and slopes of one column on others. Columns are names or positions."""
    return Ols(response, predictors, intercept)


def trend(ar_order: int = 0) -> Statistic:
    """The intercept, slope and AR coefficients of `Trend(ar_order)`, refitted to each resample."""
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
    """From a `Statistic`, a function, or a name such as "mean", "quantile:0.9" or "acf:1,2,3"."""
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
