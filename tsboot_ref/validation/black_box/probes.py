"""The series on which a sampler is tried when the caller gives none.

They never vary, so a defect is as plain on one seed as on another. They are skewed, dependent, and
far from mean 0 and variance 1, since symmetry and unit scale hide mistakes.
"""

import math
import warnings

import numpy as np
from scipy.signal import lfilter

from tsboot_ref.api import settle
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods import IndexMethod, Method
from tsboot_ref.methods.ar_fit import aic_order
from tsboot_ref.methods.covariance import tapered_autocovariances

_AR, _LEVEL, _SCALE = (0.95, -0.35), 10.0, 2.5
_CANDIDATES, _MOST_FITS = 200, 40
# Primes, so that no block length divides them. A sampler may factor an n × n matrix for a model.
_LONG_FOR_BLOCKS, _LONG_FOR_MODELS = 2111, 1051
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
    clear = list(filter(_has_clear_order, candidates)) or candidates
    return next(filter(_needs_no_repair, clear), clear[0])


def _needs_no_repair(x: Floats) -> bool:
    with warnings.catch_warnings(record=True, action="always") as warned:
        tapered_autocovariances(x)
    return not warned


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
    remainder = (block + 1) // 2 if block > 1 else 3  # with no blocks: an odd length
    return divided, divided + -(-24 // block) * block + remainder


def _for_model(method: Method, n: int, candidate: int) -> Floats:
    order = getattr(method, "order", None)
    if isinstance(order, tuple):
        x = noise(n, candidate, _AR if order[0] > 1 else (0.6,)[: order[0]], 0.5 * (order[2] > 0))
        for _ in range(order[1]):
            x = np.cumsum(x)
        return _LEVEL + x
    # A long series shows small autocorrelations, whose taper would nearly always need repair.
    tapered = hasattr(getattr(method, "resampler", method), "cov") and n >= _LONG_FOR_MODELS
    x = noise(n, candidate, (), 0.6) if tapered else noise(n, candidate)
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
    """The first candidate that fits; if possible one that needs no repair, since repairs vary."""
    problems: list[InputError] = []
    fitting: list[Sample] = []
    for candidate in range(_CANDIDATES):
        sample = Sample(_for_model(method, n, candidate))
        if getattr(method, "order", None) == "aic" and not _has_clear_order(sample.values):
            continue
        with warnings.catch_warnings(record=True, action="always") as warned:
            try:
                settle(sample, method).plan(sample)
                fitting.append(sample)
            except InputError as error:
                problems.append(error)
        if fitting and fitting[-1] is sample and not warned:
            return sample
        if len(problems) + len(fitting) >= _MOST_FITS:
            break
    if not fitting:
        cause = f" The cause: {problems[0]}" if problems else ""
        raise InputError(f"no probing series suits {method!r}, so give data.{cause}")
    return fitting[0]


def _fixed_by(method: Method) -> Sample | None:
    """The one series for a method whose fitted values or covariance set the shape."""
    fitted = getattr(method, "model", None)
    if isinstance(fitted, np.ndarray):
        errors = noise(fitted.size).reshape(fitted.shape) + _SCALE
        return Sample(np.nan_to_num(fitted, nan=float(np.nanmean(fitted))) + errors)
    cov = getattr(getattr(method, "resampler", method), "cov", None)
    if cov is not None:
        return Sample(table(60, len(cov)) if len(cov) <= _MOST_COLUMNS else plain(len(cov)))
    return None


def probes(method: Method) -> list[Sample]:
    """The series that show the most about `method`."""
    fixed = _fixed_by(method)
    return [fixed] if fixed else [_suited(method, n) for n in _lengths(method)]


def long_probe(method: Method) -> Sample | None:
    """A series on which overflows, caps and other code paths show; None if there can be none."""
    n = _LONG_FOR_BLOCKS if isinstance(method, IndexMethod) else _LONG_FOR_MODELS
    if _fixed_by(method) or _lengths(method)[1] > n:
        return None
    try:
        sample = _suited(method, n)
    except InputError:
        return None
    return ranked(sample) if isinstance(method, IndexMethod) else sample


def ranked(sample: Sample) -> Sample:
    """Each column's ranks: the same ups and downs, in values that no rounding can confuse."""
    order = np.argsort(sample.values, axis=0, kind="stable")
    return sample.with_values(np.argsort(order, axis=0) + 0.5)


def jittered(sample: Sample) -> Sample:
    """The series with its ties broken by a little noise."""
    scales = sample.values.std(axis=0)
    jitter = noise(sample.values.size).reshape(sample.values.shape) / (100 * _SCALE)
    return sample.with_values(sample.values + jitter * np.where(scales > 0, scales, 1))
