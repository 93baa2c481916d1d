"""R's summary statistics, with R's defaults. NaN stands for NA."""

import math
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import flag, is_number, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.r.vectors import numbers, vector

# Hyndman and Fan (1996). Types 4 to 9 interpolate at position a + p (n + 1 - a - b).
_PLOTTING_POSITIONS = {
    4: (0, 1),
    5: (1 / 2, 1 / 2),
    6: (0, 0),
    7: (1, 1),
    8: (1 / 3, 1 / 3),
    9: (3 / 8, 3 / 8),
}


def _values(x: Any, na_rm: bool) -> Floats:
    values = vector("x", x)
    return values[~np.isnan(values)] if flag("na_rm", na_rm) else values


def mean(x: Any, trim: float = 0, na_rm: bool = False) -> float:
    """R's `mean`.

    Parameters
    ----------
    x : array_like
        The values. NaN stands for NA.
    trim : float
        The share of the values to drop at each end. From 0.5 up, this gives the median.
    na_rm : bool
        Whether to leave out missing values. Otherwise they make the result NaN.

    Returns
    -------
    float
        The mean of all the values, whatever their shape.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.mean([1, 2, 3, 100], trim=0.25)
    2.5
    """
    values = _values(x, na_rm)
    if trim >= 0.5:
        return median(values)
    if trim > 0 and not np.isnan(values).any():
        dropped = math.floor(len(values) * trim)
        values = np.sort(values)[dropped : len(values) - dropped]
    return float(values.mean()) if values.size else math.nan


def median(x: Any, na_rm: bool = False) -> float:
    """R's `median`.

    Parameters
    ----------
    x : array_like
        The values. NaN stands for NA.
    na_rm : bool
        Whether to leave out missing values. Otherwise they make the result NaN.

    Returns
    -------
    float
        The middle value, or the mean of the middle two.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.median([1, 2, 7, float("nan")], na_rm=True)
    2.0
    """
    values = _values(x, na_rm)
    return float(np.median(values)) if values.size else math.nan


def var(x: Any, na_rm: bool = False) -> Any:
    """R's `var`, with divisor n − 1. numpy's `var` divides by n.

    Parameters
    ----------
    x : array_like
        The values. NaN stands for NA.
    na_rm : bool
        Whether to leave out the rows that have a missing value.

    Returns
    -------
    float or ndarray
        The variance or, for several columns, their covariance matrix.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.var([2, 4, 6])
    4.0
    """
    table = numbers("x", x)
    if table.ndim == 2 and table.shape[1] > 1:
        return np.cov(table[~np.isnan(table).any(axis=1)] if na_rm else table, rowvar=False)
    values = _values(table, na_rm)
    if values.size < 2:
        return math.nan
    with np.errstate(invalid="ignore"):  # the shift gives equal values exactly 0, as in R
        return float((values - values[0]).var(ddof=1))


def sd(x: Any, na_rm: bool = False) -> float:
    """R's `sd`, with divisor n − 1. numpy's `std` divides by n.

    Parameters
    ----------
    x : array_like
        The values. NaN stands for NA.
    na_rm : bool
        Whether to leave out missing values. Otherwise they make the result NaN.

    Returns
    -------
    float
        The standard deviation of all the values, whatever their shape.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.sd([2, 4, 6])
    2.0
    """
    return math.sqrt(var(vector("x", x), na_rm))


def quantile(
    x: Any,
    probs: Any = (0, 0.25, 0.5, 0.75, 1),
    na_rm: bool = False,
    names: bool = True,
    type: int = 7,
    fuzz: float = 0,
) -> Any:
    """R's `quantile`, of all nine types.

    Parameters
    ----------
    x : array_like
        The values. NaN stands for NA.
    probs : float or array_like
        The probabilities, from 0 to 1.
    na_rm : bool
        Whether to leave out missing values. Otherwise they are refused.
    names : bool
        Accepted so that R's `names=FALSE` carries over. The result is never named.
    type : int
        The definition, from 1 to 9, as numbered by Hyndman and Fan (1996).
    fuzz : float
        The relative rounding error that types 1 to 3 allow for. The default, none, is R's before
        version 4.5. For later versions pass `4 * np.finfo(float).eps`; that follows R's manual,
        and has not been compared with such an R.

    Returns
    -------
    float or ndarray
        A quantile for each probability.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.quantile([1, 2, 3, 4, 5], [0.1, 0.5])
    array([1.4, 3. ])
    """
    values, levels = np.sort(_values(x, na_rm)), numbers("probs", probs)
    if np.isnan(values).any():
        raise InputError("x has missing values. Pass na_rm=True to leave them out.")
    if not ((levels >= 0) & (levels <= 1)).all():
        raise InputError(f"probs must lie from 0 to 1; got {probs!r}.")
    if not (is_number(fuzz) and 0 <= fuzz < 1):
        raise InputError(f"fuzz must be a small number, from 0 up; got {fuzz!r}.")
    if not values.size:
        return levels * math.nan
    rank, weight = _ranks(len(values), levels, whole_number("type", type, high=9), fuzz)
    below, above = (values[np.clip(rank + step, 0, len(values) - 1)] for step in (-1, 0))
    with np.errstate(invalid="ignore"):  # an infinite neighbour with no weight must not count
        between = (1 - weight) * below + weight * above
    return np.select([(weight <= 0) | (below == above), weight == 1], [below, above], between)[()]


def _ranks(n: int, levels: Floats, type: int, fuzz: float) -> tuple[Any, Any]:
    """The rank of the order statistic at or below each quantile, and the weight of the next."""
    if type in _PLOTTING_POSITIONS:
        a, b = _PLOTTING_POSITIONS[type]
        fraction, rank = np.modf(a + levels * (n + 1 - a - b))
        return rank.astype(int), fraction
    position = n * levels - (0.5 if type == 3 else 0)
    rank = np.floor(position * (1 + fuzz)).astype(int)
    on_a_jump: Any = {1: 0.0, 2: 0.5, 3: rank % 2}[type]
    return rank, np.where(position > rank, 1.0, on_a_jump)
