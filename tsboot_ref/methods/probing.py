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
TIED = "tied probe"
#: A persistent probe's largest root lies between these. After a burn-in of 20 its variance is
#: still 12% short, and after one of 40 about 2%, which passes.
PERSISTENT = 0.948, 0.957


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
    #: A probe with another name looks for one kind of mistake. It is tried at one length, and is
    #: left out if no candidate suits it.
    name: str = "probe"


def in_two_columns(probe: Probe) -> Probe:
    """A table of such series. The first column leads the second, whose level and scale differ."""

    def deviations(n: int, candidate: int) -> Floats:
        first, own = (probe.deviations(n + 1, 2 * candidate + column) for column in (0, 1))
        second = 2 * own[1:] + first[1:] + first[:-1] + 10 * LEVEL
        return np.column_stack([first[1:], second])

    return Probe(deviations, shortest=probe.shortest, name="table")


def with_ties(probe: Probe) -> Probe:
    """A few whole numbers, with 0 among them, which code may take for a place not yet filled."""

    def deviations(n: int, candidate: int) -> Floats:
        x = probe.deviations(n, candidate)
        return np.asarray(np.rint(1.5 * (x - np.median(x)) / x.std()) - LEVEL)

    return Probe(deviations, shortest=probe.shortest, name=TIED)


def for_copying(probe: Probe) -> list[Probe]:
    """For a method that keeps the series' values, and takes tables."""
    return [probe, with_ties(probe), in_two_columns(probe)]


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
