"""R's random distributions. A parameter that is a vector is recycled along the draws, as in R."""

from collections.abc import Callable
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.r.draws import stream
from tsboot_ref.r.vectors import vector

# Beyond this, a float no longer holds every whole number.
_LARGEST_SIZE = 2**53

_RULES: dict[str, Callable[[Floats], Any]] = {
    "be finite": np.isfinite,
    "be positive": lambda values: values > 0,
    "not be negative": lambda values: values >= 0,
    "be from 0 to 1": lambda values: (values >= 0) & (values <= 1),
    "be a whole number": lambda values: (values == np.floor(values)) & (values <= _LARGEST_SIZE),
}


def _parameter(name: str, value: Any, n: int, *rules: str) -> Floats:
    """One value, or one for each of `n` draws."""
    values = vector(name, value)
    for rule in rules:
        if not (values.size and _RULES[rule](values).all()):
            raise InputError(f"{name} must {rule}; got {value!r:.60}.")
    return values.copy() if values.size == 1 else np.resize(values, n)


def _scaled(draw: Callable[[int], Floats], n: int, shift: Floats, scale: Floats) -> Floats:
    if scale.all():
        return shift + scale * draw(n)
    varies = np.broadcast_to(scale != 0, n)  # R spends no draw on a constant
    draws = np.zeros(n)
    draws[varies] = draw(int(varies.sum()))
    return shift + scale * draws


def _counts(draw: Callable[[int, float], Ints], n: int, name: str, parameter: Any) -> Ints:
    n = whole_number("n", n, low=0)
    values = _parameter(name, parameter, n, "be finite")
    if values.size == 1:
        return draw(n, values[0])
    return np.array([draw(1, value)[0] for value in values], dtype=np.int64)


def runif(n: int, min: Any = 0, max: Any = 1) -> Floats:
    """R's `runif`: uniform draws.

    Parameters
    ----------
    n : int
        How many to draw.
    min, max : float or array_like
        The ends of the range.

    Returns
    -------
    ndarray of float
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.runif(3, 0, 10).round(4)
    array([2.6551, 3.7212, 5.7285])
    """
    n = whole_number("n", n, low=0)
    low = _parameter("min", min, n, "be finite")
    width = _parameter("max", max, n, "be finite") - low
    if (width < 0).any():
        raise InputError(f"min must be at most max; got {min!r:.30} and {max!r:.30}.")
    return _scaled(stream().uniform, n, low, width)


def rnorm(n: int, mean: Any = 0, sd: Any = 1) -> Floats:
    """R's `rnorm`: normal draws.

    Parameters
    ----------
    n : int
        How many to draw.
    mean, sd : float or array_like
        The mean and the standard deviation.

    Returns
    -------
    ndarray of float
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rnorm(3).round(4)
    array([-0.6265,  0.1836, -0.8356])
    """
    n = whole_number("n", n, low=0)
    scale = _parameter("sd", sd, n, "be finite", "not be negative")
    return _scaled(stream().normal, n, _parameter("mean", mean, n, "be finite"), scale)


def rexp(n: int, rate: Any = 1) -> Floats:
    """R's `rexp`: exponential draws.

    Parameters
    ----------
    n : int
        How many to draw.
    rate : float or array_like
        One over the mean.

    Returns
    -------
    ndarray of float
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rexp(3, rate=2).round(4)
    array([0.3776, 0.5908, 0.0729])
    """
    n = whole_number("n", n, low=0)
    return 1 / _parameter("rate", rate, n, "be finite", "be positive") * stream().exponential(n)


def rgamma(n: int, shape: Any, rate: Any = None, scale: Any = None) -> Floats:
    """R's `rgamma`: gamma draws, whose mean is the shape times the scale.

    Parameters
    ----------
    n : int
        How many to draw.
    shape : float or array_like
        The shape, from 0 up.
    rate, scale : float or array_like, optional
        Give at most one: each is one over the other. The default is 1.

    Returns
    -------
    ndarray of float
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rgamma(3, shape=2, rate=3).round(4)
    array([0.277 , 1.1903, 1.1544])
    """
    n = whole_number("n", n, low=0)
    scales = _parameter("scale", 1 if scale is None else scale, n, "not be negative")
    if rate is not None:
        with np.errstate(divide="ignore"):
            implied = 1 / _parameter("rate", rate, n, "not be negative")
        if scale is None:
            scales = implied
        elif not np.allclose(scales, implied, rtol=1e-15, atol=0):
            raise InputError(f"give rate or scale, not both; got {rate!r:.30} and {scale!r:.30}.")
    return stream().gamma(n, _parameter("shape", shape, n, "not be negative"), scales)


def rchisq(n: int, df: Any, ncp: Any = 0) -> Floats:
    """R's `rchisq`: chi-squared draws.

    Parameters
    ----------
    n : int
        How many to draw.
    df : float or array_like
        The degrees of freedom, from 0 up. They need not be whole.
    ncp : float or array_like
        The noncentrality, from 0 up.

    Returns
    -------
    ndarray of float
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rchisq(3, df=4).round(4)
    array([1.6617, 7.1415, 6.9263])
    """
    n = whole_number("n", n, low=0)
    freedoms = _parameter("df", df, n, "be finite", "not be negative")
    noncentralities = _parameter("ncp", ncp, n, "be finite", "not be negative")
    return stream().chi_squared(n, freedoms, noncentralities)


def rt(n: int, df: Any, ncp: Any = None) -> Floats:
    """R's `rt`: draws from Student's t.

    Parameters
    ----------
    n : int
        How many to draw.
    df : float or array_like
        The degrees of freedom, above 0. Infinity gives normal draws.
    ncp : float or array_like, optional
        The noncentrality. As in R, giving one, even 0, changes the order of the draws.

    Returns
    -------
    ndarray of float
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rt(3, df=5).round(4)
    array([-0.6577, -0.5973,  0.5189])
    """
    n = whole_number("n", n, low=0)
    if ncp is None:
        return stream().student(n, _parameter("df", df, n, "be positive"))
    freedoms = _parameter("df", df, n, "be finite", "be positive")
    shifts = _parameter("ncp", ncp, n, "be finite")
    with np.errstate(divide="ignore"):  # with very few degrees, a chi-squared can round to 0
        return (shifts + rnorm(n)) / np.sqrt(rchisq(n, df) / freedoms)


def rbinom(n: int, size: Any, prob: Any) -> Ints:
    """R's `rbinom`: the number of successes in `size` trials.

    Parameters
    ----------
    n : int
        How many to draw.
    size : int or array_like
        The number of trials, from 0 up.
    prob : float or array_like
        The chance of success in one trial.

    Returns
    -------
    ndarray of int
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rbinom(5, size=10, prob=0.3)
    array([2, 2, 3, 5, 2])
    """
    n = whole_number("n", n, low=0)
    sizes = _parameter("size", size, n, "not be negative", "be a whole number")
    return stream().binomial(n, sizes, _parameter("prob", prob, n, "be from 0 to 1"))


def rpois(n: int, lambda_: Any) -> Ints:
    """R's `rpois`: Poisson counts.

    Parameters
    ----------
    n : int
        How many to draw.
    lambda_ : float or array_like
        The mean. R calls it `lambda`, which is a keyword in Python.

    Returns
    -------
    ndarray of int
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rpois(5, 4)
    array([3, 3, 4, 7, 2])
    """
    return _counts(stream().poisson, n, "lambda_", lambda_)


def rgeom(n: int, prob: Any) -> Ints:
    """R's `rgeom`: the number of failures before the first success.

    Parameters
    ----------
    n : int
        How many to draw.
    prob : float or array_like
        The chance of success in one trial.

    Returns
    -------
    ndarray of int
        The `n` draws.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.rgeom(4, 0.05)
    array([13,  5,  7, 52])
    """
    return _counts(stream().geometric, n, "prob", prob)
