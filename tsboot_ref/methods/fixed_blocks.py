"""Bootstraps whose blocks all have one length. They differ in where a block may start."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.index_method import BlockMethod, IndexMethod
from tsboot_ref.methods.laws import GridLaw
from tsboot_ref.methods.method import Method, number_or_word, require_words
from tsboot_ref.methods.plan import ArchCall, RJob
from tsboot_ref.methods.source import DrawBlocks
from tsboot_ref.streams.native import NativeStream
from tsboot_ref.streams.r_stream import RStream


@dataclass(frozen=True, eq=False, repr=False)
class GridMethod(IndexMethod):
    """Draws for any `GridLaw`. A subclass names its `starts`, or gives the whole `law`."""

    own_r_code = False

    def starts(self, n: int) -> range:
        return range(n)

    def law(self, n: int, length: int) -> GridLaw:
        block_length, starts = int(self.dependence_length(n)), self.starts(n)
        count = -(-length // block_length)
        choices = np.full(count, len(starts), np.int32)
        return GridLaw(block_length, np.zeros(count, np.int32), choices, starts.step)

    def native_blocks(self, n: int, length: int, stream: NativeStream) -> DrawBlocks:
        law = self.law(n, length)
        return lambda first, count: _placed(
            law, n, length, stream.integers(first, count, law.choices)
        )

    def r_blocks(self, n: int, length: int, reps: int, stream: RStream) -> Blocks:
        law = self.law(n, length)
        picks = stream.integers(int(law.choices[0]), reps * len(law.choices))
        # A ran.gen draws one replicate after another; tsboot draws every replicate's first
        # block, then every second block.
        table = picks.reshape(reps, -1) if self.own_r_code else picks.reshape(-1, reps).T
        return _placed(law, n, length, table)

    def arch_blocks(self, n: int, count: int, rng: np.random.Generator) -> Blocks:
        law = self.law(n, n)
        return _placed(law, n, n, rng.integers(law.choices[0], size=(count, len(law.choices))))


def _placed(law: GridLaw, n: int, length: int, picks: Ints) -> Blocks:
    if law.step != 1 or law.low[-1]:  # `low` never decreases
        picks = law.low + law.step * picks
    return Blocks.regular(n, length, picks, law.block_length)


@dataclass(frozen=True, eq=False, repr=False)
class IID(GridMethod):
    """Single observations, drawn independently (Efron 1979). It keeps no dependence."""

    name = "iid"

    def dependence_length(self, n: int) -> float:
        return 1

    def r_job(self, n: int, size: int) -> RJob:
        return {"sim": "fixed", "l": 1}

    def arch_call(self) -> ArchCall:
        return "IIDBootstrap", ()


@dataclass(frozen=True, eq=False, repr=False)
class FixedBlocks(BlockMethod, GridMethod):
    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.block_length, float):
            raise InputError(
                f"block_length must be a whole number for fixed blocks; got {self.block_length}. "
                "Round it, or use Stationary, whose mean length may be fractional."
            )


@dataclass(frozen=True, eq=False, repr=False)
class NonOverlapping(FixedBlocks):
    """Whole blocks from a grid that starts at the first observation (Carlstein 1986)."""

    name = "non-overlapping"
    own_r_code = True

    def starts(self, n: int) -> range:
        return range(0, n - int(self.size) + 1, int(self.size))

    def check_fits(self, n: int) -> None:
        super().check_fits(n)
        if remainder := n % int(self.size):
            warn(
                f"the last {remainder} of {n} observations can never be drawn, since blocks of "
                f"{self.size} do not divide the series. Trim it, or use Circular blocks."
            )

    def r_job(self, n: int, size: int) -> RJob:
        return {"generator": "non_overlapping", "l": self.size}


@dataclass(frozen=True, eq=False, repr=False)
class Moving(FixedBlocks):
    """Any of the n − l + 1 blocks that lie inside the series (Künsch 1989)."""

    name = "moving"

    def starts(self, n: int) -> range:
        return range(n - int(self.size) + 1)

    def r_job(self, n: int, size: int) -> RJob:
        return {"sim": "fixed", "l": self.size, "endcorr": False}

    def arch_call(self) -> ArchCall:
        return "MovingBlockBootstrap", (self.size,)


@dataclass(frozen=True, eq=False, repr=False)
class Circular(FixedBlocks):
    """Blocks that may start anywhere and wrap round the end (Politis and Romano 1992)."""

    name = "circular"

    def r_job(self, n: int, size: int) -> RJob:
        return {"sim": "fixed", "l": self.size}

    def arch_call(self) -> ArchCall:
        return "CircularBlockBootstrap", (self.size,)


@dataclass(frozen=True, eq=False, repr=False)
class Local(FixedBlocks):
    """Blocks that start within `locality` of their own place (Paparoditis and Politis 2002).

    In a resample longer than the series, the places are spread evenly over the series.
    """

    locality: int

    name = "local"
    own_r_code = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(locality=whole_number("locality", self.locality, 0))

    def law(self, n: int, length: int) -> GridLaw:
        block_length, reach = int(self.size), min(self.locality, n)
        places = np.arange(0, length, block_length) * n // max(n, length)
        high = np.minimum(places + reach, n - block_length)
        low = np.clip(places - reach, 0, high)
        return GridLaw(block_length, low.astype(np.int32), (high - low + 1).astype(np.int32))

    def _from_uniforms(
        self, n: int, length: int, count: int, uniform: Callable[[int], Floats]
    ) -> Blocks:
        law = self.law(n, length)
        scaled = uniform(count * len(law.choices)).reshape(count, -1) * law.choices
        return _placed(law, n, length, scaled.astype(np.int32))

    def r_blocks(self, n: int, length: int, reps: int, stream: RStream) -> Blocks:
        return self._from_uniforms(n, length, reps, stream.uniform)

    def arch_blocks(self, n: int, count: int, rng: np.random.Generator) -> Blocks:
        return self._from_uniforms(n, n, count, rng.random)

    def r_job(self, n: int, size: int) -> RJob:
        return {"generator": "local", "l": self.size, "locality": min(self.locality, n)}

    def arch_call(self) -> ArchCall:
        return "LocalBlockBootstrap", (self.size, self.locality)

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 2, 2, "local:LENGTH:LOCALITY, such as local:12:24")
        return cls(*map(number_or_word, words))

    def words(self) -> list[object]:
        return [self.block_length, self.locality]
