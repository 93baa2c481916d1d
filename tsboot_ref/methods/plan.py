"""A method fitted to one series: a pool, a scheme that draws from it, and how draws are rebuilt."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.methods.laws import Banded, Law
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.seeds import Stream

#: Named numbers, arrays and words for `r_scripts/resample.R`.
RJob = dict[str, Any]
#: The name of a class in `arch.bootstrap`, and its arguments before the data.
ArchCall = tuple[str, tuple[float, ...]]


class Scheme(ABC):
    """The random part of a method."""

    #: Whether R draws with a `ran.gen` of this project's rather than with code of `boot`'s.
    own_r_code = True

    @abstractmethod
    def source(self, pool: Floats, size: int, reps: int, stream: Stream) -> Source:
        """`size` draws from `pool` for each replicate."""

    @abstractmethod
    def r_job(self, n: int, size: int) -> RJob:
        """How R makes the same draws from a pool of `n`."""

    def value_law(self, pool: Floats, size: int) -> Law:
        """The law of the draws from one column; unless a scheme says otherwise, independent."""
        return Banded(float(pool.mean()), np.array([pool.var()]), size)

    def arch_call(self) -> ArchCall | None:
        """How arch makes them, if it can."""
        return None


class Plan:
    """The plan of an index method, whose draws are its resamples. Models extend it."""

    #: Whether `recover` gives values of the pool in any correct implementation, to rounding.
    reveals_positions = True
    #: Whether every resample is a rearrangement of the pool.
    keeps_values = False
    #: Whether R rebuilds the draws with a `ran.gen` of this project's.
    own_r_model = False
    #: Whether arch's draws from the pool count as arch's version of the method.
    in_arch = True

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

    def r_model(self, length: int) -> RJob:
        """What R needs to make its own pool and rebuild its draws."""
        return {"model": "none", "x": self.pool}

    def r_job(self, length: int) -> RJob:
        size = self.draw_count(length)
        scheme = self.scheme.r_job(len(self.pool), size)
        return self.r_model(length) | scheme | {"length": length, "draws": size}

    def arch_call(self) -> ArchCall | None:
        return self.scheme.arch_call() if self.in_arch else None

    def require_arch(self, length: int) -> ArchCall:
        call = self.arch_call()
        if call is None:
            raise InputError(
                "arch has no such method. It has IID, Moving, Circular, wrapping Stationary and "
                "Local blocks, also of residuals. For others, use an int seed and another backend."
            )
        if self.draw_count(length) != len(self.pool):
            raise InputError(
                f"arch makes resamples of the series' length only; got length {length}."
            )
        return call

    def source(self, length: int, reps: int, stream: Stream) -> Source:
        if isinstance(stream, np.random.Generator):
            self.require_arch(length)
        return self.rebuilt(
            self.scheme.source(self.pool, self.draw_count(length), reps, stream), length
        )

    def rebuilt(self, draws: Source, length: int) -> Source:
        """Resamples from anyone's draws."""
        return draws


class ModelPlan(Plan):
    """A plan whose draws pass through a fitted model."""

    own_r_model = True
    in_arch = False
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
