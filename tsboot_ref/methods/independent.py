"""Independent draws for the model-based methods. In R, each replicate's `ran.gen` makes them."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.methods.blocks import copy_singles
from tsboot_ref.methods.plan import RJob, Scheme
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.native import NativeStream
from tsboot_ref.streams.r_stream import RStream
from tsboot_ref.streams.seeds import Stream


@dataclass(frozen=True)
class Sampled(Scheme):
    """Values of the pool, with replacement; each column on its own."""

    def source(self, pool: Floats, size: int, reps: int, stream: Stream) -> Source:
        total = size * pool[0].size
        bounds = np.full(total, len(pool), np.int32)

        def values(first: int, count: int) -> Floats:
            if isinstance(stream, NativeStream):
                picks = stream.integers(first, count, bounds)
            else:
                picks = _r(stream).integers(len(pool), count * total)
            if pool.ndim > 1:
                return pool[picks.reshape(count, size, -1), np.arange(pool.shape[1])]
            out = np.empty((count, size))
            copy_singles(pool, picks.ravel(), out.ravel())
            return out

        return Source(reps, size, values, isinstance(stream, RStream), total)

    def r_job(self, n: int, size: int) -> RJob:
        return {"generator": "sampled"}


@dataclass(frozen=True)
class Normal(Scheme):
    """Normal draws with mean 0 and the variance of the centred pool."""

    def source(self, pool: Floats, size: int, reps: int, stream: Stream) -> Source:
        scale = pool.std()

        def values(first: int, count: int) -> Floats:
            if isinstance(stream, NativeStream):
                return scale * stream.normal(first, count, size)
            return scale * _r(stream).normal(count * size).reshape(count, size)

        return Source(reps, size, values, isinstance(stream, RStream), size)

    def r_job(self, n: int, size: int) -> RJob:
        return {"generator": "normal"}


@dataclass(frozen=True)
class Phases(Scheme):
    """Uniform fractions of a turn."""

    own_r_code = False

    def source(self, pool: Floats, size: int, reps: int, stream: Stream) -> Source:
        def values(first: int, count: int) -> Floats:
            if isinstance(stream, NativeStream):
                return stream.uniform(first, count, size)
            return _r(stream).uniform(count * size).reshape(count, size)

        return Source(reps, size, values, isinstance(stream, RStream), 4 * size)

    def r_job(self, n: int, size: int) -> RJob:
        return {"sim": "scramble"}


def _r(stream: Stream) -> RStream:
    assert isinstance(stream, RStream), "a plan refuses arch's stream before it gets here"
    return stream
