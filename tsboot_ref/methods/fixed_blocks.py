"""Bootstraps whose blocks all have one length. They differ in where a block may start."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import choice, flag, whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import warn
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.index_method import BlockMethod, IndexMethod
from tsboot_ref.methods.laws import GridLaw
from tsboot_ref.methods.method import Method, later_option, number_or_word, require_words
from tsboot_ref.methods.probing import Probe, for_copying
from tsboot_ref.methods.source import DrawBlocks
from tsboot_ref.streams.native import NativeStream


@dataclass(frozen=True, eq=False, repr=False)
class GridMethod(IndexMethod):
    """Draws for any `GridLaw`. A subclass names its `starts`, or gives the whole `law`."""

    def starts(self, n: int) -> range:
        return range(n)

    def law(self, n: int, length: int) -> GridLaw:
        block_length, starts = int(self.dependence_length(n)), self.starts(n)
        count = -(-length // block_length)
        choices = np.full(count, len(starts), np.int32)
        return GridLaw(block_length, np.zeros(count, np.int32), choices, starts.step)

    def native_blocks(self, n: int, length: int, stream: NativeStream) -> DrawBlocks:
        law = self.law(n, length)
        return lambda first, count: placed(
            law, n, length, stream.integers(first, count, law.choices)
        )

    def from_uniforms(
        self, n: int, length: int, count: int, uniform: Callable[[int], Floats]
    ) -> Blocks:
        """Blocks from one uniform each."""
        law = self.law(n, length)
        scaled = uniform(count * len(law.choices)).reshape(count, -1) * law.choices
        return placed(law, n, length, scaled.astype(np.int32))


def placed(law: GridLaw, n: int, length: int, picks: Ints) -> Blocks:
    """Blocks from a (replicates, blocks) table of which of its possible starts each one takes."""
    if law.step != 1 or law.low[-1]:  # with a step of 1, `low` never decreases
        picks = law.low + law.step * picks
    return Blocks.regular(n, length, picks, law.block_length)


@dataclass(frozen=True, eq=False, repr=False)
class IID(GridMethod):
    """Single observations, drawn independently (Efron 1979). It keeps no dependence.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> round(tb.exact([1, 2, 3, 6], tb.IID()).variance, 9)  # the variance, 3.5, over n
    0.875
    """

    name = "iid"

    def dependence_length(self, n: int) -> float:
        return 1


@dataclass(frozen=True, eq=False, repr=False)
class FixedBlocks(BlockMethod, GridMethod):
    def __post_init__(self) -> None:
        super().__post_init__()
        self.require_whole_length()


@dataclass(frozen=True, eq=False, repr=False)
class NonOverlapping(FixedBlocks):
    """Whole blocks from a grid that starts at the first observation (Carlstein 1986).

    Parameters
    ----------
    block_length : int or "auto"
        The length of each block. "auto" chooses it from the series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> (tb.indices(12, tb.NonOverlapping(3), reps=1, seed=1) % 3).tolist()
    [[0, 1, 2, 0, 1, 2, 0, 1, 2, 0, 1, 2]]
    """

    name = "non-overlapping"

    def starts(self, n: int) -> range:
        return range(0, n - int(self.size) + 1, int(self.size))

    def check_fits(self, n: int) -> None:
        super().check_fits(n)
        if remainder := n % int(self.size):
            warn(
                f"the last {remainder} of {n} observations can never be drawn, since blocks of "
                f"{self.size} do not divide the series. Trim it, or use Circular blocks."
            )


@dataclass(frozen=True, eq=False, repr=False)
class Moving(FixedBlocks):
    """Any of the n − l + 1 blocks that lie inside the series (Künsch 1989).

    Parameters
    ----------
    block_length : int or "auto"
        The length of each block. "auto" chooses it from the series.
    shift : bool
        Drop a random part of the first block, so that joins fall anywhere (Bergmeir, Hyndman and
        Benítez 2016). With `RSeed` this gives the digits of ``MBB`` in R's package forecast.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> round(tb.exact([0, 0, 0, 8], tb.Moving(2)).mean, 4)  # the ends are drawn less often
    1.3333
    """

    shift: bool = later_option(False)

    name = "moving"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(shift=flag("shift", self.shift))

    def starts(self, n: int) -> range:
        return range(n - int(self.size) + 1)

    def law(self, n: int, length: int) -> GridLaw:
        return (
            replace(super().law(n, length), shifted=True) if self.shift else super().law(n, length)
        )

    def native_blocks(self, n: int, length: int, stream: NativeStream) -> DrawBlocks:
        if not self.shift:
            return super().native_blocks(n, length, stream)
        size = int(self.size)
        # Enough starts for any offset, and then the offset.
        bounds = np.array([*[n - size + 1] * (length // size + 2), size], np.int32)

        def blocks(first: int, count: int) -> Blocks:
            drawn = stream.integers(first, count, bounds)
            starts, dropped = drawn[:, :-1].copy(), drawn[:, -1:]
            ends = np.minimum(size * np.arange(1, len(bounds)) - dropped, length)
            starts[:, :1] += dropped
            return Blocks.ragged(n, length, starts, np.diff(ends, prepend=0))

        return blocks

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        form = f"{cls.name}:LENGTH or {cls.name}:LENGTH:shift, such as {cls.name}:12"
        require_words(words, 0, 2, form)
        shift = words == ["shift"] or bool(
            words[1:] and choice("the last word", words[1], ["shift"])
        )
        return replace(super().from_words(words[: len(words) - shift], parse), shift=shift)

    def words(self) -> list[object] | None:
        return [self.block_length, *["shift"] * self.shift]


@dataclass(frozen=True, eq=False, repr=False)
class Circular(FixedBlocks):
    """Blocks that may start anywhere and wrap round the end (Politis and Romano 1992).

    Parameters
    ----------
    block_length : int or "auto"
        The length of each block. "auto" chooses it from the series.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> round(tb.exact([0, 0, 0, 8], tb.Circular(2)).mean, 9)  # all are drawn equally often
    2.0
    """

    name = "circular"


@dataclass(frozen=True, eq=False, repr=False)
class Local(FixedBlocks):
    """Blocks that start within `locality` of their own place (Paparoditis and Politis 2002).

    In a resample longer than the series, the places are spread evenly over the series.

    Parameters
    ----------
    block_length : int or "auto"
        The length of each block. "auto" chooses it from the series.
    locality : int
        The farthest that a block may move, in observations.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> drawn = tb.indices(60, tb.Local(4, 5), reps=100, seed=1)
    >>> int(abs(drawn - range(60)).max())
    5
    """

    locality: int

    name = "local"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(locality=whole_number("locality", self.locality, 0))

    def law(self, n: int, length: int) -> GridLaw:
        block_length, reach = int(self.size), min(self.locality, n)
        places = np.arange(0, length, block_length) * n // max(n, length)
        high = np.minimum(places + reach, n - block_length)
        low = np.clip(places - reach, 0, high)
        return GridLaw(block_length, low.astype(np.int32), (high - low + 1).astype(np.int32))

    @property
    def keeps_time(self) -> bool:
        return True

    def probes(self) -> list[Probe]:
        return for_copying(Probe(shortest=min(2 * self.locality, 400)))

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 2, 2, "local:LENGTH:LOCALITY, such as local:12:24")
        return cls(*map(number_or_word, words))

    def words(self) -> list[object]:
        return [self.block_length, self.locality]
