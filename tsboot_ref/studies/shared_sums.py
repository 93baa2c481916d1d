"""The mean, spread and lag-1 correlation of resamples, all from one pass over their blocks.

Each statistic's own shortcut sums the blocks for itself, six passes for these three. A study
wants them together and millions of times, and halves its time by sharing the sums.
"""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics import Statistic
from tsboot_ref.inference.statistics.base import FromBlocks, checked
from tsboot_ref.inference.statistics.block_sums import EPSILON, PRECISION
from tsboot_ref.inference.statistics.function import Function
from tsboot_ref.methods.blocks import Blocks

_NAMES = ("mean", "var", "std", "acf1", "lag1_corr")
_U = np.uint32


class SharedSums:
    """Shortcuts for one series. Its statistics must ask for each batch of blocks in turn."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        self._latest: tuple[Blocks, Floats] | None = None

    def shortcut(self, statistic: Statistic) -> FromBlocks | None:
        """The shared shortcut for a bound statistic, or else its own, if it has one."""
        sample = self.sample
        is_ours = statistic.name in _NAMES and not isinstance(statistic, Function)
        if not is_ours or sample.values.ndim > 1 or sample.n < 3:
            return statistic.on_blocks(sample, sample.n)
        row = _NAMES.index(statistic.name)
        return checked(statistic, sample, lambda blocks: self._moments(blocks)[row, :, None])

    def _moments(self, blocks: Blocks) -> Floats:
        if self._latest is None or self._latest[0] is not blocks:
            found = _moments(self.sample.values, blocks.starts, blocks.lengths, blocks.offsets)
            self._latest = blocks, found
        return self._latest[1]


@kernel
def _running_sums(x: Floats, centre: float) -> tuple[Floats, float]:
    """Over two laps of the centred series v, row t holds Σv and Σv² before t, Σ v[s] v[s + 1]
    before t, and v[t]. With them comes the largest |Σv|.
    """
    n = len(x)
    table = np.empty((2 * n, 4))
    total = squares = products = peak = 0.0
    value = x[0] - centre
    for t in range(2 * n):
        table[t, 0], table[t, 1], table[t, 2], table[t, 3] = total, squares, products, value
        following = x[t + 1 if t + 1 < n else (t + 1 - n) * (t + 1 < 2 * n)] - centre
        total, squares = total + value, squares + value * value
        products, value = products + value * following, following
        peak = max(peak, abs(total))
    return table, peak


@kernel
def _moments(x: Floats, starts: Ints, lengths: Ints, offsets: Ints) -> Floats:
    """A row for each of `_NAMES`. A replicate is NaN if rounding may have spoilt it."""
    n, centre = len(x), x.mean()
    table, peak = _running_sums(x, float(centre))
    out = np.full((5, len(offsets) - 1), np.nan)
    for row in range(len(offsets) - 1):
        total = squares = products = last = 0.0
        for block in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
            start = _U(starts[block])
            end = _U(starts[block] + lengths[block])
            final = _U(starts[block] + lengths[block] - 1)
            total += table[end, 0] - table[start, 0]
            squares += table[end, 1] - table[start, 1]
            products += table[final, 2] - table[start, 2] + last * table[start, 3]
            last = table[final, 3]
        mean = total / n
        first, last = table[starts[offsets[row]], 3] - mean, last - mean
        squares -= total * mean
        products += mean * (first + last - (n - 1) * mean)
        early, late = squares - last * last * n / (n - 1), squares - first * first * n / (n - 1)
        error = EPSILON * math.sqrt(n) * (table[-1, 1] + 2 * abs(mean) * peak)
        if min(early, late) * PRECISION > error:
            out[0, row], out[1, row] = centre + mean, squares / (n - 1)
            out[2, row], out[3, row] = math.sqrt(squares / (n - 1)), products / squares
            out[4, row] = (products - first * last / (n - 1)) / (math.sqrt(early) * math.sqrt(late))
    return out
