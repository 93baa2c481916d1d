"""How closely resamples reach a target covariance, and how many replicates an accuracy needs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tsboot_ref.base.arguments import probability
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError


@dataclass(frozen=True)
class CovarianceError:
    """The norm of the difference as a fraction of the target's, and the entries' mean square."""

    relative_1: float
    relative_2: float
    relative_inf: float
    mse: float


def covariance_error(target: Any, achieved: Any) -> CovarianceError:
    """Measure how far one covariance matrix is from another, as Padua, Borres and Salazar do.

    Parameters
    ----------
    target : array-like
        The square matrix that the resamples should have.
    achieved : array-like
        The matrix that they do have, of the same shape.

    Returns
    -------
    CovarianceError
        `relative_1`, `relative_2` and `relative_inf` are the norm of the difference over the norm
        of the target, in those three matrix norms. `mse` is the entries' mean squared difference.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.covariance_error([[2, 0], [0, 1]], [[1, 0], [0, 1]])
    CovarianceError(relative_1=0.5, relative_2=0.5, relative_inf=0.5, mse=0.25)
    """
    target, achieved = _square("target", target), _square("achieved", achieved)
    if target.shape != achieved.shape:
        raise InputError(f"achieved must have shape {target.shape}; got {achieved.shape}.")
    if not target.any():
        raise InputError("target must not be all zeros, since the error is relative to it.")
    difference = achieved - target
    one, two, infinity = (
        float(np.linalg.norm(difference, norm) / np.linalg.norm(target, norm))
        for norm in (1, 2, np.inf)
    )
    return CovarianceError(one, two, infinity, float(np.mean(difference**2)))


def replicates_needed(epsilon: float, confidence: float = 0.95) -> int:
    """Find how many replicates bring their distribution function within `epsilon` of its limit.

    The bound is Dvoretzky, Kiefer and Wolfowitz's, with Massart's (1990) constant. It limits the
    Monte Carlo error only, not the distance of the bootstrap from the truth.

    Parameters
    ----------
    epsilon : float
        The largest error to allow anywhere in the distribution function, between 0 and 1.
    confidence : float
        The least probability with which the error stays that small.

    Returns
    -------
    int
        The number of replicates.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.replicates_needed(0.1, 0.9)
    150
    """
    epsilon, miss = probability("epsilon", epsilon), 1 - probability("confidence", confidence)
    needed = math.log(2 / miss) / 2 / epsilon / epsilon
    if math.isinf(needed):
        raise InputError(f"epsilon is too small for any number of replicates; got {epsilon!r}.")
    return math.ceil(needed)


def _square(name: str, matrix: Any) -> Floats:
    try:
        array = np.atleast_2d(np.asarray(matrix, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a matrix of numbers; got {matrix!r:.60}.") from None
    if array.shape != (len(array),) * 2:
        raise InputError(f"{name} must be a square matrix; got shape {array.shape}.")
    if not np.isfinite(array).all():
        raise InputError(f"{name} must be finite, but has missing or infinite entries.")
    return array
