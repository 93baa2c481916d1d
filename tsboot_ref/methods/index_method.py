"""Methods that copy observations, and so are described in full by the positions they draw."""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Self

from tsboot_ref.base.arguments import is_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.laws import Copied, Law, PositionLaw
from tsboot_ref.methods.method import LengthRule, Method, number_or_word, require_words
from tsboot_ref.methods.plan import Plan, Scheme
from tsboot_ref.methods.source import DrawBlocks, Source
from tsboot_ref.streams.native import NativeStream


@dataclass(frozen=True, eq=False, repr=False)
class IndexMethod(Method, Scheme):
    """Base of the block bootstraps, and of `IID`."""

    resamples_residuals = True

    @abstractmethod
    def law(self, n: int, length: int) -> PositionLaw:
        """The exact law of the positions."""

    @abstractmethod
    def native_blocks(self, n: int, length: int, stream: NativeStream) -> DrawBlocks:
        """Blocks for any replicate."""

    def check_fits(self, n: int) -> None:
        """Refuse a series that is too short for the method, and warn of one that it wastes."""

    def plan(self, sample: Sample) -> Plan:
        self.check_fits(sample.n)
        return Plan(sample.values, self)

    def value_law(self, pool: Floats, size: int) -> Law:
        return Copied(pool, self.law(len(pool), size), size)

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        return self.copied(pool, size, reps, self.native_blocks(len(pool), size, stream))

    def copied(
        self, pool: Floats, size: int, reps: int, blocks: DrawBlocks, ordered: bool = False
    ) -> Source:
        """Resamples of `pool` from anyone's blocks."""
        return Source(
            reps,
            size,
            lambda first, count: blocks(first, count).gather(pool),
            ordered,
            cost=size * pool[0].size,
            blocks=blocks,
            boundaries=lambda replicate: blocks(replicate, 1).boundaries(),
            blocks_per_replicate=size if ordered else size / self.dependence_length(len(pool)) + 1,
        )


@dataclass(frozen=True, eq=False, repr=False)
class BlockMethod(IndexMethod):
    """An index method with a `block_length`: a number, or "auto"."""

    block_length: float | str

    example_words = "{l}"

    def __post_init__(self) -> None:
        given: Any = self.block_length
        if isinstance(given, str) and given == "auto":
            return
        if not is_number(given) or given < 1:
            raise InputError(f'block_length must be a number from 1 up, or "auto"; got {given!r}.')
        self._set(block_length=int(given) if given == int(given) else float(given))

    @property
    def size(self) -> float:
        """The block length, once it is a number."""
        if isinstance(self.block_length, str):
            raise InputError('block_length "auto" is chosen from a series; give a number here.')
        return self.block_length

    def automatic_length(self, sample: Sample, rule: LengthRule) -> float:
        return rule(sample).circular

    def awaits_block_length(self) -> bool:
        return self.block_length == "auto"

    def settled(self, sample: Sample, rule: LengthRule) -> Self:
        if not self.awaits_block_length():
            return self
        return replace(self, block_length=self.automatic_length(sample, rule))

    def check_fits(self, n: int) -> None:
        if self.size > n:
            raise InputError(
                f"block_length must be at most the series' length, {n}; got {self.block_length}."
            )

    def used_block_length(self) -> float:
        return self.size

    def dependence_length(self, n: int) -> float:
        return self.size

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 1, f"{cls.name}:LENGTH, such as {cls.name}:12 or {cls.name}:auto")
        return cls(number_or_word(words[0]) if words else "auto")

    def words(self) -> list[object] | None:
        return [self.block_length]
