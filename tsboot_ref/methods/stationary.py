"""The stationary bootstrap, whose blocks have geometric lengths."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import choice, flag
from tsboot_ref.base.arrays import Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.blocks import Blocks
from tsboot_ref.methods.index_method import BlockMethod
from tsboot_ref.methods.laws import RestartLaw
from tsboot_ref.methods.method import LengthRule, Method, number_or_word, require_words
from tsboot_ref.methods.source import DrawBlocks
from tsboot_ref.streams.native import NativeStream


@dataclass(frozen=True, eq=False, repr=False)
class Stationary(BlockMethod):
    """Blocks of geometric length (Politis and Romano 1994).

    Parameters
    ----------
    block_length : float or "auto"
        The mean length of a block. "auto" chooses it from the series.
    wrap : bool
        If False, a block ends at the series' end instead of wrapping round it.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.resample(tb.datasets.load("nile"), tb.Stationary(7.5), reps=3, seed=1).shape
    (3, 100)
    """

    wrap: bool = True

    name = "stationary"

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(wrap=flag("wrap", self.wrap))

    def automatic_length(self, sample: Sample, rule: LengthRule) -> float:
        return rule(sample).stationary

    def law(self, n: int, length: int) -> RestartLaw:
        return RestartLaw(1 / self.size, self.wrap)

    def native_blocks(self, n: int, length: int, stream: NativeStream) -> DrawBlocks:
        mean, wrap = float(self.size), self.wrap
        return lambda first, count: Blocks(
            n, length, *stream.geometric_blocks(first, count, n, length, mean, wrap)
        )

    def walked(
        self, n: int, length: int, count: int, draw: Callable[[], tuple[Ints, np.ndarray]]
    ) -> Blocks:
        """Blocks from a candidate start and a uniform at every step."""
        targets, jumps = np.empty((count, length), np.int32), np.empty((count, length), bool)
        for row in range(count):
            targets[row], uniforms = draw()
            jumps[row] = uniforms <= 1 / self.size
        return Blocks.ragged(n, length, targets, _run_lengths(targets, jumps, n, self.wrap))

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 2, "stationary:LENGTH or stationary:LENGTH:no-wrap")
        ending = choice("the last word", words[1], ("wrap", "no-wrap")) if words[1:] else "wrap"
        return cls(number_or_word(words[0]) if words else "auto", ending == "wrap")

    def words(self) -> list[object]:
        return [self.block_length] if self.wrap else [self.block_length, "no-wrap"]


@kernel
def _run_lengths(targets: Ints, jumps: np.ndarray, n: int, wrap: bool) -> Ints:
    """The length of the block that begins at each step, and 0 where none does."""
    lengths = np.zeros(targets.shape, np.int32)
    for row in range(len(targets)):
        begun = 0
        for step in range(targets.shape[1]):
            if jumps[row, step] or (not wrap and targets[row, begun] + step - begun == n):
                begun = step
            lengths[row, begun] += 1
    return lengths
