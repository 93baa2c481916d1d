"""The tapered block bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tsboot_ref.base.arguments import choice
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.fixed_blocks import Moving
from tsboot_ref.methods.laws import Law, Scaled
from tsboot_ref.methods.method import (
    LengthRule,
    Method,
    frozen_array,
    number_or_word,
    require_words,
)
from tsboot_ref.methods.source import Source
from tsboot_ref.methods.weighted import WeightedMethod, centre_and_deviations
from tsboot_ref.streams.native import NativeStream

_RISE = 0.43  # the share of a block over which the trapezoid rises; it gives the least error
_SHORTEST_WITH_ZERO_ENDS = 3


def _trapezoid(size: int) -> Floats:
    places = (np.arange(size) + 0.5) / size
    return np.minimum(np.minimum(places, 1 - places) / _RISE, 1.0)


WINDOWS: dict[str, Callable[[int], Any]] = {
    "trapezoid": _trapezoid,
    "bartlett": np.bartlett,
    "blackman": np.blackman,
    "hamming": np.hamming,
    "hann": np.hanning,
}


@dataclass(frozen=True, eq=False, repr=False)
class Tapered(WeightedMethod):
    """Moving blocks of deviations, tapered at their ends (Paparoditis and Politis 2001).

    Softer joins give the standard error of a mean less bias. Tapering changes the distribution of
    the values, so it is valid for means only: not for a variance, a quantile or a correlation.

    Parameters
    ----------
    block_length : int or "auto"
        The length of each block.
    window : str or sequence of float
        "trapezoid", one of the symmetric windows "bartlett", "blackman", "hamming" and "hann", or
        a weight for each place in a block. It is scaled to a mean square of 1.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> tb.Tapered(4).taper().round(3).tolist()
    [0.447, 1.342, 1.342, 0.447]
    """

    block_length: float | str
    window: Any = "trapezoid"

    name = "tapered"

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.window, str):
            choice("a window that is not a list of weights", self.window, WINDOWS)
        else:
            weights = frozen_array("window", self.window)
            if weights.shape != (self.block_length,):
                raise InputError(
                    f"window must have one weight for each place in a block, but block_length is "
                    f"{self.block_length!r} and the weights have shape {weights.shape}."
                )
            self._set(window=tuple(weights.tolist()))
        # A named window can vanish only if it is short, and a long one is costly to make.
        if not self.awaits_block_length() and (
            isinstance(self.window, tuple) or self.size < _SHORTEST_WITH_ZERO_ENDS
        ):
            self.taper()

    def taper(self) -> Floats:
        """The weight of each place in a block."""
        named = isinstance(self.window, str)
        weights = np.array(WINDOWS[self.window](int(self.size)) if named else self.window, float)
        least = 1e-12 * named  # the ends of a named window are 0 only to rounding
        if not (np.isfinite(weights).all() and weights.max() > least):
            raise InputError(
                f"the window's weights must be finite, and some must be positive; got "
                f"{weights.round(12).tolist()!r:.60}. Use another window, or longer blocks."
            )
        weights /= weights.max()
        return np.asarray(weights / np.sqrt(np.mean(weights**2)))

    def automatic_length(self, sample: Sample, rule: LengthRule) -> float:
        shortest = 1 if self.window == "trapezoid" else _SHORTEST_WITH_ZERO_ENDS
        return max(rule(sample).circular, shortest)

    def source(self, pool: Floats, size: int, reps: int, stream: NativeStream) -> Source:
        (centre, deviations), run = centre_and_deviations(pool), int(self.size)
        choices = Moving(run).law(len(pool), size).choices
        taper, centres = self.taper().repeat(len(centre)), np.tile(centre, run)

        def fill(first: int, out: Floats) -> None:
            starts = stream.integers(first, len(out), choices)
            _taper(centres, deviations, taper, starts, out.reshape(len(out), -1))

        shape = (size, *pool.shape[1:])
        return Source.filled(reps, shape, fill, boundaries=lambda _: np.arange(run, size, run))

    def value_law(self, pool: Floats, size: int) -> Law:
        centre, run = float(pool.mean()), int(self.size)
        blocks = Moving(run).value_law(pool - centre, size)
        return Scaled(centre, np.resize(self.taper(), size), blocks, run)

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 0, 2, "tapered:LENGTH or tapered:LENGTH:WINDOW, such as tapered:8")
        length = number_or_word(words[0]) if words else "auto"
        return cls(length, *(word.split(",") if "," in word else word for word in words[1:]))

    def words(self) -> list[object]:
        if isinstance(self.window, tuple):
            return [self.block_length, *[",".join(map(str, self.window))] * (self.size > 1)]
        return [self.block_length, *([] if self.window == "trapezoid" else [self.window])]


@kernel
def _taper(centres: Floats, deviations: Floats, taper: Floats, starts: Ints, out: Floats) -> None:
    """`centres` and `taper` hold a value for each number of a block, row after row."""
    flat, width, run = deviations.reshape(-1), deviations.shape[1], len(taper)
    for row in range(len(out)):
        for block in range(starts.shape[1]):
            start, at = np.uint64(starts[row, block] * width), np.uint64(block * run)
            for step in range(min(run, out.shape[1] - block * run)):
                place = np.uint64(step)
                out[row, at + place] = centres[place] + taper[place] * flat[start + place]
