"""The calibrated interval: Student's t for the mean of a statistic's influence series.

It is our construction from published parts; `docs/calibrated-intervals.md` gives the recipe.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from tsboot_ref.base.arrays import Floats
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.calibrated.influence import linearised
from tsboot_ref.inference.calibrated.linear import Linear
from tsboot_ref.inference.calibrated.long_run import LongRun, long_run
from tsboot_ref.inference.statistics import Statistic

__all__ = ["Calibration", "calibrate"]

_FEWEST_OBSERVATIONS = 30
_FEWEST_EFFECTIVE = 4
_SKEW_WEIGHT = 0.4
_UNDEFINED = (
    "it is not defined, and is NaN. The statistic is not finite, is at the end of its range, or "
    "is moved by no observation, as a maximum or a median of tied values may be."
)


@dataclass(frozen=True)
class Calibration:
    """All that the limits of one value of a statistic need, at any level."""

    linear: Linear
    noise: LongRun
    n: int
    #: The independent observations that the most persistent of its source series is worth.
    effective_n: float

    @property
    def std_error(self) -> float:
        """On the scale of `linear`."""
        return self.noise.deviation / math.sqrt(len(self.linear.influence))

    @cached_property
    def skewness(self) -> float:
        """That of a mean of as many independent values as the influence series is worth."""
        if self.linear.detrended:  # a slope's weights have both signs, which cancels it
            return 0.0
        z = (self.linear.influence - self.linear.influence.mean()) / self.noise.deviation
        squares = z * z
        worth = min(self.noise.effective_n, len(z))
        return float(squares @ z / len(z) / squares.mean() ** 1.5 / math.sqrt(worth))

    def limits(self, probabilities: Floats) -> Floats:
        """The values below which the truth lies with these probabilities."""
        if not self._is_defined:
            return np.full(len(probabilities), np.nan)
        t, error = stdtrit(self.freedom, probabilities), self.std_error
        # A skewed mean is usually short of the truth just when its error looks small (Johnson
        # 1978). Only that side is lengthened, since an outlier looks like skewness too.
        lean = _SKEW_WEIGHT * self.skewness + 2 * self.linear.growth * error
        stretch = 1 + np.tanh(np.maximum(lean * t, 0)) / 2
        centre = self.linear.centre - min(max(self.linear.bias, -error), error)
        with np.errstate(over="ignore"):
            return self.linear.back(centre + error * t * stretch)

    @property
    def _is_defined(self) -> bool:
        return math.isfinite(self.linear.centre) and self.std_error > 0

    @cached_property
    def doubt(self) -> str:
        """Why the limits cannot be trusted, and the way out; empty if they can."""
        if not self._is_defined:
            return _UNDEFINED
        if self.linear.doubt:
            return self.linear.doubt
        if self.n < _FEWEST_OBSERVATIONS:
            return (
                f"the series has under {_FEWEST_OBSERVATIONS} observations, too few to measure "
                "its dependence. Treat the limits as rough."
            )
        if self.effective_n < _FEWEST_EFFECTIVE:
            return (
                "the series is so persistent that it may have a unit root or a trend: it is worth "
                f"under {_FEWEST_EFFECTIVE} independent observations. Take differences, remove "
                "the trend, or use a longer series."
            )
        return ""

    @property
    def freedom(self) -> float:
        """A function of a persistent series comes in a few bursts, and they limit what is known."""
        if self.linear.sources is None:
            return self.noise.freedom
        return min(self.noise.freedom, 2 + self.effective_n / 4)


def calibrate(statistic: Statistic, sample: Sample, estimate: Floats) -> list[Calibration]:
    """One for each value of a bound statistic, whose values on `sample` are `estimate`."""
    found, worth = [], {}
    with np.errstate(all="ignore"):
        for linear in linearised(statistic, sample, estimate):
            noise, sources = long_run(linear.influence, linear.detrended), linear.sources
            # All the values of a function share their sources, which may be many.
            if sources is not None and id(sources) not in worth:
                sizes = [long_run(series).effective_n for series in sources]
                worth[id(sources)] = float(np.fmin.reduce([*sizes, math.inf]))
            effective_n = worth.get(id(sources), noise.effective_n)
            found.append(Calibration(linear, noise, sample.n, effective_n))
    return found
