"""The parts from which each method makes the series that expose a sampler's mistakes.

They never vary, so a defect is as plain on one seed as on another. They are skewed, dependent, and
far from mean 0 and variance 1, since symmetry and unit scale hide mistakes.
"""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.ar_fit import aic_order
from tsboot_ref.methods.covariance import tapered_autocovariances

AR, LEVEL, SCALE = (0.95, -0.35), 10.0, 2.5
CANDIDATES = 200


def noise(n: int, candidate: int = 0, ar: tuple[float, ...] = AR, ma: float = 0.0) -> Floats:
    """A skewed ARMA series about 0."""
    from scipy.signal import lfilter

    # The legacy generator is the one whose stream numpy promises never to change.
    shocks = np.random.RandomState([n, candidate]).gamma(3, size=n + 50) - 3
    return np.asarray(SCALE * lfilter([1, ma], [1, *(-np.array(ar))], shocks)[50:])


@dataclass(frozen=True)
class Probe:
    """A kind of series on which to try a sampler. The first candidate that suits it is used."""

    #: The deviations from `LEVEL`, given a length and the candidate's number.
    deviations: Callable[[int, int], Floats] = noise
    suits: Callable[[Floats], bool] = lambda x: True
    shortest: int = 0
    #: The only possible series, where the method's own arrays set its shape.
    series: Floats | None = None


def table(n: int, columns: int, candidate: int = 0) -> Floats:
    """Correlated columns with different levels and scales."""
    own = np.column_stack([noise(n, candidate * columns + column) for column in range(columns)])
    order = np.arange(1, columns + 1)
    return np.asarray((own + 0.8 * own[:, :1]) * order + 10 * LEVEL * order)


def plain(n: int) -> Floats:
    """A series that suits any method, and whose order every usual AIC takes to be 2."""
    candidates = [LEVEL + noise(n, candidate) for candidate in range(CANDIDATES if n > 20 else 1)]
    clear = list(filter(has_clear_order, candidates)) or candidates
    return next(filter(_needs_no_repair, clear), clear[0])


def _needs_no_repair(x: Floats) -> bool:
    with warnings.catch_warnings(record=True, action="always") as warned:
        tapered_autocovariances(x)
    return not warned


def has_clear_order(x: Floats) -> bool:
    return aic_order(x, "ols") == aic_order(x, "yule-walker") == len(AR)
