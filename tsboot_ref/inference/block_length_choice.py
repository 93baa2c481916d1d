"""What a block length rule returns, and what the rules share."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from tsboot_ref.base.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The best fixed length over the best mean geometric length (Patton, Politis and White 2009).
CIRCULAR_RATIO = 1.5 ** (1 / 3)
_MOST_CANDIDATES = 40


@dataclass(frozen=True, eq=False)
class Correlogram:
    """The evidence of a rule that reads the autocorrelations."""

    acf: Floats
    band: float

    def plot(self, choice: "BlockLength") -> "Figure":
        from tsboot_ref.plots.dependence import correlogram

        marks = {f"{name} {length:.3g}": length for name, length in choice.lengths.items()}
        return correlogram(self.acf, self.band, marks)


@dataclass(frozen=True, eq=False)
class ErrorCurves:
    """The evidence of a rule that tries lengths: a curve for "stationary", "circular" or both."""

    lengths: Floats
    errors: dict[str, Floats]
    measure: str

    def plot(self, choice: "BlockLength") -> "Figure":
        from tsboot_ref.plots.dependence import error_curves

        return error_curves(self.lengths, self.errors, choice.lengths, self.measure)


@dataclass(frozen=True)
class BlockLength:
    """A rule's mean length for the stationary bootstrap, and its length for fixed blocks.

    Both are as the rule gives them: they may be fractional, or below 1. `doubt` says why they
    should not be trusted, when there is a reason.
    """

    stationary: float
    circular: float
    evidence: Correlogram | ErrorCurves = field(repr=False, compare=False)
    doubt: str | None = None

    @property
    def lengths(self) -> dict[str, float]:
        return {"stationary": self.stationary, "circular": self.circular}

    def plot(self) -> "Figure":
        """Why the rule chose these lengths."""
        return self.evidence.plot(self)


def longest_sensible(n: int) -> int:
    """Politis and White's cap, which leaves at least three blocks."""
    return math.ceil(min(3 * math.sqrt(n), n / 3))


def candidates(longest: int) -> list[int]:
    """Whole lengths from 1 to `longest`: all of them, or an even spread on a log scale."""
    if longest <= _MOST_CANDIDATES:
        return list(range(1, longest + 1))
    return sorted({round(length) for length in np.geomspace(1, longest, _MOST_CANDIDATES)})
