"""The largest fall of an investment from its peak."""

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError, warn
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics.base import ColumnStatistic, FromBlocks, Statistic


class Drawdown(ColumnStatistic):
    """From simple returns, compounded: the largest fall, as a positive fraction of the peak.

    The value before the first return counts as a peak.
    """

    name = "drawdown"
    bounds = (0.0, 1.0)
    root_n_rate = False

    def bound(self, sample: Sample) -> tuple[Statistic, Floats]:
        if (least := sample.values.min()) < -1:
            raise InputError(
                f"drawdown takes returns as fractions, which are at least -1; got {least:g}. "
                "Divide percentages by 100, and turn log returns into simple ones with np.expm1."
            )
        if (sample.values.min(axis=0) > 0).any():
            warn(
                "drawdown takes returns, and a series that is always positive has no fall. If "
                "these are prices, pass x.pct_change().dropna()."
            )
        return super().bound(sample)

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return _of_rows(rows)

    def shortcut(self, x: Floats, length: int) -> FromBlocks:
        laps = np.resize(x, len(x) + length)  # so that no block has to wrap
        return lambda blocks: _of_blocks(laps, blocks.starts, blocks.lengths, blocks.offsets)


@kernel
def _followed(returns: Floats, fall: float, worst: float) -> tuple[float, float]:
    """The fall from the peak, and the worst so far, after these returns. Neither can overflow."""
    for value in returns:
        fall = max(fall * (1 + value) - value, 0.0)
        worst = max(worst, fall)
    return fall, min(worst, 1.0)  # a model's resample may lose more than everything


@kernel
def _of_rows(rows: Floats) -> Floats:
    return np.array([_followed(rows[row], 0.0, 0.0)[1] for row in range(len(rows))])


@kernel
def _of_blocks(returns: Floats, starts: Ints, lengths: Ints, offsets: Ints) -> Floats:
    found = np.empty(len(offsets) - 1)
    for row in range(len(found)):
        fall = worst = 0.0
        for block in range(offsets[row], offsets[row + 1]):
            start = starts[block]
            fall, worst = _followed(returns[start : start + lengths[block]], fall, worst)
        found[row] = worst
    return found
