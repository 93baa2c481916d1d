"""R's linear filters, and the ARIMA simulator that is built on them."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import choice, flag, whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.methods.recursion import largest_root
from tsboot_ref.r.autoregression import ArResult
from tsboot_ref.r.distributions import rnorm
from tsboot_ref.r.vectors import numbers, vector


def filter(
    x: Any,
    filter: Any,
    method: str = "convolution",
    sides: int = 2,
    circular: bool = False,
    init: Any = None,
) -> Floats:
    """R's `stats::filter`: a moving average or a recursion, column by column.

    Parameters
    ----------
    x : array_like
        One series, or a table of them.
    filter : array_like
        The coefficients, from the latest observation back to the earliest.
    method : {"convolution", "recursive"}
        Whether the coefficients apply to `x`, or to earlier values of the result.
    sides : {1, 2}
        For a convolution: 1 uses past values only, and 2 centres the filter.
    circular : bool
        For a convolution: whether to wrap round the ends, which are otherwise NaN.
    init : array_like, optional
        For a recursion: the values before the start, the latest first. The default is zeros.

    Returns
    -------
    ndarray
        The filtered values, in the shape of `x`.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.filter([1, 1, 1], 0.5, method="recursive")
    array([1.  , 1.5 , 1.75])
    """
    values, weights = numbers("x", x), vector("filter", filter)
    if not (weights.size and np.isfinite(weights).all()):
        raise InputError("filter must hold at least one coefficient, and only finite ones.")
    if values.ndim not in (1, 2):
        raise InputError(f"x must have shape (n,) or (n, columns); got shape {values.shape}.")
    if choice("method", method, ("convolution", "recursive")) == "convolution":
        ahead = len(weights) // 2 if whole_number("sides", sides, high=2) == 2 else 0
        return np.apply_along_axis(
            _convolved, 0, values, weights, ahead, flag("circular", circular)
        )
    before = np.zeros(len(weights)) if init is None else vector("init", init)
    if len(before) != len(weights):
        raise InputError(f"init must have the filter's length, {len(weights)}; got {len(before)}.")
    return np.apply_along_axis(_recursion, 0, values, weights, before[::-1])


def _convolved(values: Floats, weights: Floats, ahead: int, circular: bool) -> Floats:
    if len(weights) > len(values):
        raise InputError(
            f"filter must be at most as long as the series, {len(values)}; got {len(weights)}."
        )
    margins = (len(weights) - 1 - ahead, ahead)
    padded = (
        np.pad(values, margins, mode="wrap")
        if circular
        else np.pad(values, margins, constant_values=np.nan)
    )
    return np.convolve(padded, weights, mode="valid")


@kernel
def _recursion(values: Floats, weights: Floats, before: Floats) -> Floats:
    path = np.concatenate((before, values))
    for t in range(len(before), len(path)):
        for lag, weight in enumerate(weights):
            path[t] += weight * path[t - 1 - lag]
    return path[len(before) :]


def arima_sim(
    model: Mapping[str, Any] | ArResult,
    n: int,
    rand_gen: Callable[..., Any] = rnorm,
    innov: Any = None,
    n_start: int | None = None,
    start_innov: Any = None,
    **rand_gen_arguments: Any,
) -> Floats:
    """R's `arima.sim`: simulate an ARIMA process.

    Parameters
    ----------
    model : dict or ArResult
        A dict that may have `ar`, `ma` and `order`, or a result of `ar`.
    n : int
        The length of the series, before any differences are undone.
    rand_gen : callable
        `rand_gen(count)` draws the innovations.
    innov : array_like or callable, optional
        The `n` innovations. R draws the burn-in *before* it evaluates `innov`, so give random
        ones as a function of no arguments: `innov=lambda: r.sample(residuals, n, replace=True)`.
    n_start : int, optional
        The length of the burn-in. The default suits the model's slowest root.
    start_innov : array_like or callable, optional
        The innovations of the burn-in. They come from `rand_gen` even when `innov` is given.
    **rand_gen_arguments
        Further arguments of `rand_gen`, such as `sd`.

    Returns
    -------
    ndarray
        The series. As in R, each difference adds one value to its start.

    Examples
    --------
    >>> from tsboot_ref import r
    >>> r.set_seed(1)
    >>> r.arima_sim({"ar": 0.5}, 3).round(4)
    array([ 1.6142,  1.197 , -0.0228])
    """
    ar, differences, ma = _terms({"ar": model.ar} if isinstance(model, ArResult) else model)
    n, memory = whole_number("n", n), _memory(ar)
    lags = len(ar) + len(ma)
    burn_in = lags + memory if n_start is None else whole_number("n_start", n_start, low=lags)

    def shocks(name: str, given: Any, count: int) -> Floats:
        if given is None:
            name, given = "rand_gen's result", rand_gen(count, **rand_gen_arguments)
        values = vector(name, given() if callable(given) else given)
        if len(values) < count:
            raise InputError(f"{name} must have at least {count} values; got {len(values)}.")
        return values[:count]

    path = np.append(shocks("start_innov", start_innov, burn_in), shocks("innov", innov, n))
    if len(ma):
        path = np.append(np.zeros(len(ma)), np.convolve(path, [1, *ma], mode="valid"))
    path = _recursion(path, ar, np.zeros(len(ar)))[burn_in:]
    for _ in range(differences):
        path = np.append(0, np.cumsum(path))
    return path


def _terms(model: Any) -> tuple[Floats, int, Floats]:
    """The AR coefficients, the number of differences and the MA coefficients."""
    if not isinstance(model, Mapping):
        raise InputError(f"model must be a dict such as {{'ar': [0.5]}}; got {model!r:.60}.")
    if "sd" in model:
        warn("R ignores an sd inside the model, and so does this. Pass sd= to arima_sim itself.")
    ar, ma = (vector(key, [] if model.get(key) is None else model[key]) for key in ("ar", "ma"))
    if not np.isfinite([*ar, *ma]).all():
        raise InputError("the model's coefficients must be finite.")
    order = vector("order", model.get("order", (len(ar), 0, len(ma)))).tolist()
    if len(order) != 3 or (order[0], order[2]) != (len(ar), len(ma)):
        raise InputError(
            f"order must be ({len(ar)}, d, {len(ma)}) to fit the model's ar and ma; got {order}."
        )
    return ar, whole_number("the order of differencing", order[1], low=0), ma


def _memory(ar: Floats) -> int:
    """The steps that the slowest root takes to decay by a factor of e⁶."""
    slowest = largest_root(ar)
    if slowest >= 1:
        raise InputError(
            "the model's ar part is not stationary. Use order=(p, 1, q) for a unit root, or "
            "filter(method='recursive')."
        )
    return math.ceil(6 / math.log(1 / slowest)) if slowest else 0
