"""The series on which a sampler is tried when the caller gives none.

They never vary, so a defect is as plain on one seed as on another. They are skewed, dependent, and
far from mean 0 and variance 1, since symmetry and unit scale hide mistakes.
"""

import math

import numpy as np
from scipy.signal import lfilter

from tsboot_ref.api import settle
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import Method
from tsboot_ref.methods.ar_fit import aic_order

_AR, _LEVEL, _SCALE = (0.95, -0.35), 10.0, 2.5
_CANDIDATES = 200
#: A given covariance up to this size is taken to be that of columns, and not of time points.
_MOST_COLUMNS = 10


def noise(n: int, candidate: int = 0, ar: tuple[float, ...] = _AR, ma: float = 0.0) -> Floats:
    """A skewed ARMA series about 0."""
    # The legacy generator is the one whose stream numpy promises never to change.
    shocks = np.random.RandomState([n, candidate]).gamma(3, size=n + 50) - 3
    return np.asarray(_SCALE * lfilter([1, ma], [1, *(-np.array(ar))], shocks)[50:])


def table(n: int, columns: int, candidate: int = 0) -> Floats:
    """Correlated columns with different levels and scales."""
    own = np.column_stack([noise(n, candidate * columns + column) for column in range(columns)])
    order = np.arange(1, columns + 1)
    return np.asarray((own + 0.8 * own[:, :1]) * order + 10 * _LEVEL * order)


def plain(n: int) -> Floats:
    """A series that suits any method, and whose order every usual AIC takes to be 2."""
    candidates = [_LEVEL + noise(n, candidate) for candidate in range(_CANDIDATES if n > 20 else 1)]
    return next(filter(_has_clear_order, candidates), candidates[0])


def _has_clear_order(x: Floats) -> bool:
    return aic_order(x, "ols") == aic_order(x, "yule-walker") == len(_AR)


def _lengths(method: Method) -> tuple[int, int]:
    """One length that the block length divides, and one that it does not."""
    try:
        block = math.ceil(method.used_block_length() or 1)
    except InputError:  # "auto"
        block = 1
    order = getattr(method, "order", getattr(getattr(method, "model", None), "ar_order", 0))
    shortest = max(48, 5 * block, 8 * (0 if isinstance(order, str) else int(np.sum(order))))
    shortest = max(
        shortest, min(2 * getattr(getattr(method, "resampler", method), "locality", 0), 400)
    )
    divided = -(-shortest // block) * block
    longer = divided + -(-24 // block) * block + (block + 1) // 2
    return divided, longer


def _for_model(method: Method, n: int, candidate: int) -> Floats:
    order = getattr(method, "order", None)
    if isinstance(order, tuple):
        x = noise(n, candidate, _AR if order[0] > 1 else (0.6,)[: order[0]], 0.5 * (order[2] > 0))
        for _ in range(order[1]):
            x = np.cumsum(x)
        return _LEVEL + x
    x = noise(n, candidate)
    if hasattr(method, "resampler"):
        return _LEVEL + 0.4 * np.arange(n) + x
    if getattr(method, "fit", None) == "ols" and getattr(method, "start", None) == "burn-in":
        # With both ends at the mean, least squares gives one fit with or without an intercept.
        ends = len(_AR) if isinstance(order, str) else max(order or 1, 1)
        x[:ends] = x[-ends:] = x[ends:-ends].mean()
    elif order is not None:
        x[0] += 3 * x.std()  # an odd first value shows how a recursion starts, and is centred
    return _LEVEL + x


def _suited(method: Method, n: int) -> Sample:
    problem = None
    for candidate in range(_CANDIDATES):
        sample = Sample(_for_model(method, n, candidate))
        if getattr(method, "order", None) == "aic" and not _has_clear_order(sample.values):
            continue
        try:
            settle(sample, method).plan(sample)
        except InputError as error:
            problem = problem or error
            if candidate < 20:
                continue
            break
        return sample
    raise InputError(f"no probing series suits {method!r}, so give data. The cause: {problem}")


def probes(method: Method) -> list[Sample]:
    """The series that show the most about `method`."""
    fitted = getattr(method, "model", None)
    if isinstance(fitted, np.ndarray):
        errors = noise(fitted.size).reshape(fitted.shape) + _SCALE
        return [Sample(np.nan_to_num(fitted, nan=float(np.nanmean(fitted))) + errors)]
    cov = getattr(getattr(method, "resampler", method), "cov", None)
    if cov is not None:
        return [Sample(table(60, len(cov)) if len(cov) <= _MOST_COLUMNS else plain(len(cov)))]
    return [_suited(method, n) for n in _lengths(method)]
