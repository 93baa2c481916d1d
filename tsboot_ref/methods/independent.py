"""Independent draws for the model-based methods."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.blocks import copy_singles
from tsboot_ref.methods.covariance import square_root
from tsboot_ref.methods.plan import Scheme
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.native import NativeStream


@dataclass(frozen=True)
class Sampled(Scheme):
    """Values of the pool, with replacement; each column on its own."""

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        bounds = np.full(size * pool[0].size, len(pool), np.int32)

        def values(first: int, count: int) -> Floats:
            picks = stream.integers(first, count, bounds)
            if pool.ndim > 1:
                return pool[picks.reshape(count, size, -1), np.arange(pool.shape[1])]
            out = np.empty((count, size))
            copy_singles(pool, picks.ravel(), out.ravel())
            return out

        return Source(reps, size, values, False, len(bounds))


@dataclass(frozen=True)
class Normal(Scheme):
    """Normal draws with mean 0 and the variance, or covariance, of the centred pool."""

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        if pool.ndim > 1:
            factor, numbers = square_root(np.cov(pool.T, bias=True)), size * pool.shape[1]

            def rows(first: int, count: int) -> Floats:
                return stream.normal(first, count, numbers).reshape(count, size, -1) @ factor.T

            return Source(reps, size, rows, False, numbers)
        scale = pool.std()
        return Source(
            reps, size, lambda first, count: scale * stream.normal(first, count, size), False, size
        )


@dataclass(frozen=True)
class Phases(Scheme):
    """Uniform fractions of a turn."""

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        return Source(
            reps, size, lambda first, count: stream.uniform(first, count, size), False, 4 * size
        )
