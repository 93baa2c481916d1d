"""A method fitted to one series: a pool, a scheme that draws from it, and how draws are rebuilt."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.laws import Banded, Law
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.native import NativeStream

#: Estimates by name, such as "residuals". The `fit` check compares those that a peer has too.
Fit = Mapping[str, Any]


class Scheme(ABC):
    """The random part of a method."""

    #: Whether draw t belongs to the pool's time t, so that no burn-in may come before the first.
    tied_to_time: ClassVar[bool] = False

    def check_length(self, length: int, n: int) -> None:  # noqa: B027 (most have no limit)
        """Refuse a resample that is too long for a series of n."""

    @abstractmethod
    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        """`size` draws from `pool` for each replicate."""

    def value_law(self, pool: Floats, size: int) -> Law:
        """The law of the draws from one column; unless a scheme says otherwise, independent."""
        return Banded(float(pool.mean()), np.array([pool.var()]), size)


class Plan:
    """The plan of an index method, whose draws are its resamples. Models extend it."""

    #: Whether `recover` gives values of the pool in any correct implementation, to rounding.
    reveals_positions = True
    #: Whether every resample is a rearrangement of the pool.
    keeps_values = False
    #: Whether every resample has the mean and all the Fourier amplitudes of the pool.
    keeps_amplitudes = False
    #: Whether a numerical optimiser found the fit, so that others' agree to a few digits only.
    by_optimiser = False

    def __init__(self, pool: Floats, scheme: Scheme) -> None:
        self.pool = np.ascontiguousarray(pool)
        self.scheme = scheme
        #: The shape of one observation: () for a series, (columns,) for a table.
        self.trailing: tuple[int, ...] = pool.shape[1:]

    def draw_count(self, length: int) -> int:
        """The draws that a resample of `length` takes."""
        return length

    def build(self, draws: Floats, length: int) -> Floats:
        """A batch of resamples from a batch of draws."""
        return draws

    def recover(self, resamples: Floats) -> Floats | None:
        """The last draws behind each resample, or None if resamples do not reveal them."""
        return resamples

    def law(self, length: int, column: int) -> Law | None:
        """The law of one column of a resample, or None where it has no closed form."""
        return self.scheme.value_law(column_of(self.pool, column), length)

    def fit(self) -> Fit:
        """What was estimated from the series."""
        return {}

    def why_moments_mislead(self) -> str | None:
        """Why no simulation can judge the resamples' moments; None for most fits."""
        return None

    def log_likelihood(self, fit: Fit) -> float:
        """For a fit `by_optimiser`: what it maximises, at anyone's coefficients."""
        raise NotImplementedError

    def rebuilt(self, draws: Source, length: int) -> Source:
        """Resamples from anyone's draws."""
        return draws


class ModelPlan(Plan):
    """A plan whose draws pass through a fitted model."""

    reveals_positions = False

    def recover(self, resamples: Floats) -> Floats | None:
        return None

    def rebuilt(self, draws: Source, length: int) -> Source:
        def values(first: int, count: int) -> Floats:
            return self.build(draws.values(first, count), length)

        def boundaries(replicate: int) -> Ints:
            assert draws.boundaries
            steps = draws.boundaries(replicate) + length - draws.length  # the last draws are kept
            return steps[steps > 0]

        cost, joins = max(draws.cost, length), boundaries if draws.boundaries else None
        return Source(draws.reps, length, values, draws.ordered, cost, boundaries=joins)


def column_of(values: Floats, column: int) -> Floats:
    return values if values.ndim == 1 else values[:, column]


def require_at_most(length: int, n: int, reason: str) -> None:
    if length > n:
        raise InputError(f"length must be at most {n}, since {reason}; got {length}.")
