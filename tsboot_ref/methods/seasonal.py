"""The generalised seasonal block bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.methods.fixed_blocks import FixedBlocks
from tsboot_ref.methods.laws import GridLaw
from tsboot_ref.methods.method import LengthRule, Method, number_or_word, require_words
from tsboot_ref.methods.probing import SCALE, Probe, for_copying, noise


@dataclass(frozen=True, eq=False, repr=False)
class Seasonal(FixedBlocks):
    """Blocks that keep their place in the season (Dudek, Leśkow, Paparoditis and Politis 2014).

    The block placed at t starts at any t + k × period from which it fits inside the series. So
    each month of a resample holds that month of some year. A trend is not kept.

    Parameters
    ----------
    block_length : int or "auto"
        The length of each block, which need not be a multiple of the period. "auto" is chosen
        from the deviations from each season's mean.
    period : int
        The observations in one cycle, such as 12 for months.

    Examples
    --------
    >>> import tsboot_ref as tb
    >>> (tb.indices(40, tb.Seasonal(3, 4), reps=1, seed=1, length=9) % 4).tolist()
    [[0, 1, 2, 3, 0, 1, 2, 3, 0]]
    """

    period: int

    name = "seasonal"
    example_words = "{l}:4"
    tied_to_time = True

    def __post_init__(self) -> None:
        super().__post_init__()
        self._set(period=whole_number("period", self.period))

    def law(self, n: int, length: int) -> GridLaw:
        size = int(self.size)
        low = np.arange(0, length, size) % self.period
        choices = (n - size - low) // self.period + 1
        if choices.min() < 1:
            raise InputError(
                f"a block of {size} that starts at place {low.max() + 1} of a period of "
                f"{self.period} does not fit into {n} observations. Use a block_length of at most "
                f"{n - self.period + 1}."
            )
        return GridLaw(size, low.astype(np.int32), choices.astype(np.int32), self.period)

    def _require_period(self, n: int) -> None:
        if self.period >= n:
            raise InputError(
                f"period must be less than the series' length, {n}; got {self.period}. It counts "
                "the observations in one cycle, such as 12 for months."
            )

    def check_fits(self, n: int) -> None:
        self._require_period(n)
        super().check_fits(n)
        if self.law(n, n).choices.min() == 1 and self.size < n:
            warn(
                f"with a period of {self.period} and blocks of {self.size} in {n} observations, "
                "some blocks have only one possible start, and never vary. Use shorter blocks, or "
                "a series of more cycles."
            )

    def automatic_length(self, sample: Sample, rule: LengthRule) -> float:
        self._require_period(sample.n)
        deviations = self.stationary_part(sample)[1]
        # An exact season leaves only rounding error, whose dependence means nothing.
        if np.all(deviations.std(axis=0) <= 1e-12 * sample.values.std(axis=0)):
            return 1
        return min(rule(Sample(deviations)).circular, max(sample.n - 2 * self.period + 1, 1))

    def stationary_part(self, sample: Sample) -> tuple[str, Floats]:
        deviations = sample.values.copy()
        for place in range(min(self.period, sample.n)):
            deviations[place :: self.period] -= deviations[place :: self.period].mean(axis=0)
        return "the deviations from each season's mean", deviations

    def probes(self) -> list[Probe]:
        def deviations(n: int, candidate: int) -> Floats:
            return noise(n, candidate) + 4 * SCALE * (np.arange(n) % self.period) / self.period

        return for_copying(Probe(deviations, shortest=4 * self.period))

    @classmethod
    def from_words(cls, words: list[str], parse: Callable[[str], Method]) -> Self:
        require_words(words, 2, 2, "seasonal:LENGTH:PERIOD, such as seasonal:8:12")
        return cls(*map(number_or_word, words))

    def words(self) -> list[object]:
        return [self.block_length, self.period]
