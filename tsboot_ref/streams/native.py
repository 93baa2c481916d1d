"""The native stream: a separate SFC64 generator (Doty-Humphrey) for every replicate.

Replicate i is seeded from the key and i alone, so threads and batches cannot change it. Stored
seeds rely on every constant here, and on the order in which the kernels draw.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel

Key = NDArray[np.uint64]
State = tuple[np.uint64, np.uint64, np.uint64, np.uint64]

_U = np.uint64
_GOLDEN = _U(0x9E3779B97F4A7C15)
_LOW_HALF = _U(0xFFFFFFFF)
_SLICE_BITS = 13
_SLICES = 2**_SLICE_BITS


class NativeStream:
    """Draws for any replicate, in any order."""

    def __init__(self, seed: int) -> None:
        self.key: Key = np.asarray(np.random.SeedSequence(seed).generate_state(3, np.uint64), _U)

    def uniform(self, first: int, count: int, size: int) -> Floats:
        """`size` uniforms on [0, 1) for each of `count` replicates."""
        return _uniforms(self.key, first, count, size)

    def normal(self, first: int, count: int, size: int) -> Floats:
        """`size` standard normals for each of `count` replicates."""
        return _normals(self.key, first, count, size)

    def signs(self, first: int, count: int, size: int) -> NDArray[np.int8]:
        """`size` values of −1 or 1 for each of `count` replicates."""
        return _signs(self.key, first, count, size)

    def integers(self, first: int, count: int, bounds: Ints) -> Ints:
        """For each replicate, one integer below each of `bounds`."""
        return _integers(self.key, first, count, bounds)

    def geometric_blocks(
        self, first: int, count: int, n: int, length: int, mean: float, wrap: bool
    ) -> tuple[Ints, Ints, Ints]:
        """Uniform starts and geometric lengths that fill `length`, and each replicate's offset."""
        law = _scale(mean), _sizes(mean)
        return _geometric_blocks(self.key, first, count, n, length, mean, wrap, *law)


def _scale(mean: float) -> float:
    return 1 / math.log1p(-1 / mean) if mean > 1 else 0.0


@lru_cache(maxsize=64)
def _sizes(mean: float) -> Ints:
    """The geometric length for each slice of the uniforms, or 0 where a slice holds several.

    It spares most draws their logarithm, and changes none.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        edges = np.log1p(-np.arange(_SLICES + 1) / _SLICES) * _scale(mean)
    low, high = np.floor(edges[:-1] * (1 - 1e-12)), np.floor(edges[1:] * (1 + 1e-12))
    return np.where(low == high, 1 + low, 0).astype(np.int16)


@kernel
def _scramble(word: np.uint64) -> np.uint64:
    """SplitMix64's output function (Steele, Lea and Flood 2014)."""
    word = (word ^ (word >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> _U(27))) * _U(0x94D049BB133111EB)
    return word ^ (word >> _U(31))


@kernel
def replicate_state(key: Key, replicate: int) -> State:
    step = _U(replicate) * _GOLDEN
    return _scramble(key[0] + step), _scramble(key[1] + step), _scramble(key[2] + step), _U(1)


@kernel
def _next(state: State) -> tuple[State, np.uint64]:
    a, b, c, counter = state
    word = a + b + counter
    rotated = (c << _U(24)) | (c >> _U(40))
    return (b ^ (b >> _U(11)), c + (c << _U(3)), rotated + word, counter + _U(1)), word


@kernel
def _fraction(word: np.uint64) -> float:
    return float(np.int64(word >> _U(11))) * 2.0**-53


@kernel
def _uniform(state: State) -> tuple[State, float]:
    state, word = _next(state)
    return state, _fraction(word)


@kernel
def _below(state: State, bound: np.uint64) -> tuple[State, np.int32]:
    """An exactly uniform integer, by Lemire's (2019) multiply and reject."""
    while True:
        state, word = _next(state)
        product = (word >> _U(32)) * bound
        rest = product & _LOW_HALF
        if rest >= bound or rest >= (_LOW_HALF + _U(1)) % bound:
            return state, np.int32(product >> _U(32))


@kernel
def _uniforms(key: Key, first: int, count: int, size: int) -> Floats:
    out = np.empty((count, size))
    for row in range(count):
        state = replicate_state(key, first + row)
        for column in range(size):
            state, out[row, column] = _uniform(state)
    return out


@kernel
def _normals(key: Key, first: int, count: int, size: int) -> Floats:
    """Marsaglia's polar method."""
    out = np.empty((count, size))
    for row in range(count):
        state = replicate_state(key, first + row)
        column = 0
        while column < size:
            state, u = _uniform(state)
            state, v = _uniform(state)
            u, v = 2 * u - 1, 2 * v - 1
            radius = u * u + v * v
            if 0 < radius < 1:
                scale = math.sqrt(-2 * math.log(radius) / radius)
                out[row, column] = u * scale
                if column + 1 < size:
                    out[row, column + 1] = v * scale
                column += 2
    return out


@kernel
def _signs(key: Key, first: int, count: int, size: int) -> NDArray[np.int8]:
    """One from each bit of a word, the lowest first."""
    words = np.empty((count, -(-size // 64)), np.uint64)
    for row in range(count):
        state = replicate_state(key, first + row)
        for column in range(words.shape[1]):
            state, words[row, column] = _next(state)
    out = np.empty((count, size), np.int8)
    for row in range(count):
        for column in range(words.shape[1]):
            word, at = words[row, column], _U(64 * column)
            for bit in range(min(64, size - 64 * column)):
                out[row, at + _U(bit)] = 2 * np.int8((word >> _U(bit)) & _U(1)) - 1
    return out


@kernel
def _integers(key: Key, first: int, count: int, bounds: Ints) -> Ints:
    out = np.empty((count, len(bounds)), np.int32)
    for row in range(count):
        state = replicate_state(key, first + row)
        for column in range(len(bounds)):
            state, out[row, column] = _below(state, _U(bounds[column]))
    return out


@kernel
def _geometric_blocks(
    key: Key,
    first: int,
    count: int,
    n: int,
    length: int,
    mean: float,
    wrap: bool,
    scale: float,
    sizes: Ints,
) -> tuple[Ints, Ints, Ints]:
    room = int(count * (length / mean + 2) * 1.1) + length
    starts, lengths = np.empty(room, np.int32), np.empty(room, np.int32)
    offsets = np.zeros(count + 1, np.int64)
    for row in range(count):
        if offsets[row] + length > len(starts):
            starts, lengths = np.concatenate((starts, starts)), np.concatenate((lengths, lengths))
        state = replicate_state(key, first + row)
        offsets[row + 1] = _fill(
            state, starts, lengths, offsets[row], n, length, wrap, scale, sizes
        )
    return starts[: offsets[count]], lengths[: offsets[count]], offsets


@kernel
def _fill(
    state: State,
    starts: Ints,
    lengths: Ints,
    at: int,
    n: int,
    left: int,
    wrap: bool,
    scale: float,
    sizes: Ints,
) -> int:
    while left > 0:
        state, start = _below(state, _U(n))
        state, word = _next(state)
        size = int(sizes[word >> _U(64 - _SLICE_BITS)])
        if size == 0:
            size = 1 + int(math.log(1 - _fraction(word)) * scale)
        size = min(size, left)
        if not wrap:
            size = min(size, n - int(start))
        starts[_U(at)], lengths[_U(at)] = start, size
        at += 1
        left -= size
    return at
