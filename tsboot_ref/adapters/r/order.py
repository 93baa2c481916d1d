"""R's order of draws, with which an `RSeed` gives R's resamples without R."""

from dataclasses import replace
from functools import singledispatch

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError
from tsboot_ref.base.limits import require_memory
from tsboot_ref.methods import IndexMethod, Local, Moving, NonOverlapping, Seasonal, Stationary
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.fixed_blocks import GridMethod, placed
from tsboot_ref.methods.plan import Scheme
from tsboot_ref.methods.source import Source
from tsboot_ref.streams.native import NativeStream
from tsboot_ref.streams.r_stream import RStream
from tsboot_ref.streams.seeds import RSeed

_BYTES_PER_BLOCK = 32


class _OneAfterAnother(NativeStream):
    """R's stream as a `ran.gen` spends it: each replicate takes up where the last left off."""

    def __init__(self, stream: RStream) -> None:
        self.stream = stream

    def integers(self, first: int, count: int, bounds: Ints) -> Ints:
        calls = [
            (int(run[0]), len(run)) for run in np.split(bounds, np.flatnonzero(np.diff(bounds)) + 1)
        ]
        if len(calls) == 1:
            return self.stream.integers(int(bounds[0]), count * len(bounds)).reshape(count, -1)
        drawn = [self.stream.integers(*call) for _ in range(count) for call in calls]
        return np.concatenate(drawn).reshape(count, -1)

    def signs(self, first: int, count: int, size: int) -> np.ndarray:
        return (2 * self.stream.integers(2, count * size) - 1).astype(np.int8).reshape(count, size)

    def uniform(self, first: int, count: int, size: int) -> Floats:
        return self.stream.uniform(count * size).reshape(count, size)

    def normal(self, first: int, count: int, size: int) -> Floats:
        return self.stream.normal(count * size).reshape(count, size)


def r_draws(scheme: Scheme, pool: Floats, size: int, reps: int, seed: RSeed) -> Source:
    """The draws that R makes from `pool` after `set.seed`."""
    stream = RStream(seed.seed, sample_kind=seed.sample_kind)
    if not isinstance(scheme, IndexMethod):
        return replace(scheme.source(pool, size, reps, _OneAfterAnother(stream)), ordered=True)
    require_memory(
        _BYTES_PER_BLOCK * reps * (size / scheme.dependence_length(len(pool)) + 1),
        "R's order of draws, which draws all replicates' blocks at once,",
        "Ask for fewer replicates, or use an int seed.",
    )
    return scheme.copied(pool, size, reps, r_blocks(scheme, len(pool), size, reps, stream).rows)


@singledispatch
def r_blocks(method: IndexMethod, n: int, length: int, reps: int, stream: RStream) -> Blocks:
    """All replicates' blocks."""
    raise InputError(f"R has no order of draws for {method!r}. Use an int seed.")


@r_blocks.register
def _fixed(method: GridMethod, n: int, length: int, reps: int, stream: RStream) -> Blocks:
    # tsboot draws every replicate's first block, then every second block.
    law = method.law(n, length)
    picks = stream.integers(int(law.choices[0]), reps * len(law.choices))
    return placed(law, n, length, picks.reshape(-1, reps).T)


@r_blocks.register(NonOverlapping)
def _on_grid(method: GridMethod, n: int, length: int, reps: int, stream: RStream) -> Blocks:
    return method.native_blocks(n, length, _OneAfterAnother(stream))(0, reps)


@r_blocks.register
def _moving(method: Moving, n: int, length: int, reps: int, stream: RStream) -> Blocks:
    # Shifted blocks are drawn as by one call of forecast's MBB after another.
    return (_on_grid if method.shift else _fixed)(method, n, length, reps, stream)


@r_blocks.register
def _by_uniforms(
    method: Local | Seasonal, n: int, length: int, reps: int, stream: RStream
) -> Blocks:
    return method.from_uniforms(n, length, reps, stream.uniform)


@r_blocks.register
def _geometric(method: Stationary, n: int, length: int, reps: int, stream: RStream) -> Blocks:
    if not method.wrap:
        require_memory(16 * reps * length, "R's order of draws", "Use an int seed.")
        return method.walked(
            n, length, reps, lambda: (stream.integers(n, length), stream.uniform(length))
        )
    # tsboot draws one length for every replicate, round after round, and then all starts.
    rounds, left = [], np.full(reps, length)
    while left.any():
        drawn = np.minimum(1 + stream.geometric(reps, 1 / method.size), left).astype(np.int32)
        left -= drawn
        rounds.append(drawn)
    starts = stream.integers(n, reps * len(rounds)).reshape(-1, reps)
    return Blocks.ragged(n, length, starts.T, np.array(rounds).T)
