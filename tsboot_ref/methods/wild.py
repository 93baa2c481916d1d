"""The wild bootstraps: each deviation stays at its own time, and gets a random weight."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.methods.laws import Banded, Law, Repeated, Scaled
from tsboot_ref.methods.method import Method, number_or_word, require_words
from tsboot_ref.methods.plan import require_at_most
from tsboot_ref.methods.probing import Probe, in_two_columns, noise
from tsboot_ref.methods.source import Source
from tsboot_ref.methods.weighted import WeightedMethod, centre_and_deviations
from tsboot_ref.streams.native import NativeStream

WEIGHTS = ("rademacher", "mammen", "normal")
_ROOT_FIVE = math.sqrt(5)
#: Mammen's lower and upper weight, and the chance of the lower.
MAMMEN = (1 - _ROOT_FIVE) / 2, (1 + _ROOT_FIVE) / 2, (_ROOT_FIVE + 1) / (2 * _ROOT_FIVE)


class WildMethod(WeightedMethod):
    """A subclass gives weights of mean 0 and variance 1, and their law."""

    tied_to_time = True

    @abstractmethod
    def draw_weights(self, size: int, stream: NativeStream, first: int, count: int) -> np.ndarray:
        """`size` weights for each of `count` replicates."""

    @abstractmethod
    def weight_law(self, size: int) -> Law: ...

    def check_length(self, length: int, n: int) -> None:
        require_at_most(length, n, "wild weights leave each deviation at its own time")

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        centre, deviations = centre_and_deviations(pool)

        def fill(first: int, out: Floats) -> None:
            weights = self.draw_weights(size, stream, first, len(out))
            _weigh(centre, deviations.reshape(-1), weights, out.reshape(len(out), -1))

        return Source.filled(reps, (size, *pool.shape[1:]), fill, boundaries=self._joins(size))

    def _joins(self, size: int) -> Callable[[int], Ints] | None:
        return None

    def value_law(self, pool: Floats, size: int) -> Law:
        centre = float(pool.mean())
        return Scaled(centre, pool[:size] - centre, self.weight_law(size), int(self.size))

    def probes(self) -> list[Probe]:
        probe = Probe(_with_growing_spread)
        return [probe, in_two_columns(probe)]


def _with_growing_spread(n: int, candidate: int) -> Floats:
    return noise(n, candidate) * np.linspace(0.5, 2, n)


@dataclass(frozen=True, eq=False, repr=False)
class Wild(WildMethod):
    """The mean, plus each deviation times a random weight (Wu 1986; in blocks, Shao 2011).

    Deviations keep their times, so a variance that changes is kept. On its own it is valid for
    means. For other statistics, make it the resampler of `Residual` or a recursion's innovations.

    Parameters
    ----------
    weights : {"rademacher", "mammen", "normal"}
        Random signs; Mammen's two values, which keep skewness too; or standard normals.
    block_length : int or "auto"
        The run of observations that share a weight, counted from the first. 1 keeps no
        dependence. The columns of a table share each row's weight.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> abs(tb.resample([-3, 1, 2], tb.Wild(), reps=2, seed=1)).tolist()
    [[3.0, 1.0, 2.0], [3.0, 1.0, 2.0]]
    """

    weights: str = "rademacher"
    block_length: float | str = 1

    name = "wild"

    def __post_init__(self) -> None:
        choice("weights", self.weights, WEIGHTS)
        super().__post_init__()

    def draw_weights(self, size: int, stream: NativeStream, first: int, count: int) -> np.ndarray:
        run = int(self.size)
        blocks = -(-size // run)
        drawn: np.ndarray
        if self.weights == "rademacher":
            drawn = stream.signs(first, count, blocks)
        elif self.weights == "mammen":
            drawn = _two_point(stream.uniform(first, count, blocks), *MAMMEN)
        else:
            drawn = stream.normal(first, count, blocks)
        return drawn if run == 1 else _repeated(drawn, run, size)

    def weight_law(self, size: int) -> Law:
        return Repeated(int(self.size), size)

    def _joins(self, size: int) -> Callable[[int], Ints] | None:
        run = int(self.size)
        return (lambda replicate: np.arange(run, size, run)) if run > 1 else None

    def used_block_length(self) -> float | None:
        return self.size if self.size > 1 else None

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 2, "wild, wild:WEIGHTS or wild:WEIGHTS:LENGTH, like wild:normal:8")
        given = list(map(number_or_word, words))
        if len(given) == 1 and (given[0] == "auto" or not isinstance(given[0], str)):
            return cls(block_length=given[0])
        return cls(*given)

    def words(self) -> list[object]:
        if self.block_length != 1:
            return [self.weights, self.block_length]
        return [] if self.weights == WEIGHTS[0] else [self.weights]


@dataclass(frozen=True, eq=False, repr=False)
class DependentWild(WildMethod):
    """`Wild` with normal weights whose correlation at lag k is max(0, 1 − k/l) (Shao 2010).

    It keeps both a changing variance and short dependence, and has no joins between blocks. The
    variance of its mean is Newey and West's estimate with l − 1 lags.

    Parameters
    ----------
    block_length : int or "auto"
        l, the lag from which weights are independent.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> round(tb.exact([-3, 1, 2], tb.DependentWild(2)).variance * 9, 9)  # 14 + (−3 + 2)
    13.0
    """

    block_length: float | str

    name = "dependent-wild"

    def draw_weights(self, size: int, stream: NativeStream, first: int, count: int) -> Floats:
        run = int(self.size)
        return _moving_sums(stream.normal(first, count, size + run - 1), run)

    def weight_law(self, size: int) -> Law:
        return Banded(0.0, 1 - np.arange(self.size) / self.size, size)

    def words(self) -> list[object]:
        return [self.block_length]


@kernel
def _weigh(centre: Floats, deviations: Floats, weights: np.ndarray, out: Floats) -> None:
    width = len(centre)
    for row in range(len(out)):
        if width == 1:
            level = centre[0]
            for t in range(weights.shape[1]):
                out[row, t] = level + deviations[t] * weights[row, t]
            continue
        for t in range(weights.shape[1]):
            for column in range(width):
                at = np.uint64(t * width + column)
                out[row, at] = centre[column] + deviations[at] * weights[row, t]


@kernel
def _two_point(uniforms: Floats, low: float, high: float, chance_of_low: float) -> Floats:
    for row in range(len(uniforms)):
        for t in range(uniforms.shape[1]):
            uniforms[row, t] = low if uniforms[row, t] < chance_of_low else high
    return uniforms


@kernel
def _repeated(weights: np.ndarray, run: int, size: int) -> np.ndarray:
    out = np.empty((len(weights), size), weights.dtype)
    for row in range(len(weights)):
        for block in range(weights.shape[1]):
            for t in range(block * run, min(block * run + run, size)):
                out[row, np.uint64(t)] = weights[row, block]
    return out


@kernel
def _moving_sums(normals: Floats, run: int) -> Floats:
    """Sums of `run` neighbours, scaled to variance 1. Their correlations are Bartlett's kernel."""
    out, scale = np.empty((len(normals), normals.shape[1] - run + 1)), 1 / math.sqrt(run)
    for row in range(len(out)):
        total = normals[row, :run].sum()
        out[row, 0] = scale * total
        for t in range(1, out.shape[1]):
            total += normals[row, t + run - 1] - normals[row, t - 1]
            out[row, t] = scale * total
    return out
