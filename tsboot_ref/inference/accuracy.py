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
    """Padua, Borres and Salazar's measures of the distance between two covariance matrices.

    >>> covariance_error([[2, 0], [0, 1]], [[1, 0], [0, 1]])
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
    """Enough replicates for their distribution function to be everywhere within `epsilon`.

    The bound is Dvoretzky, Kiefer and Wolfowitz's, with Massart's (1990) constant. It limits the
    Monte Carlo error only, not the distance of the bootstrap from the truth.

    >>> replicates_needed(0.1, 0.9)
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
