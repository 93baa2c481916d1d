"""The mean, the variance and autocorrelations: statistics made of sums."""

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics.base import (
    ColumnStatistic,
    FromBlocks,
    Statistic,
    checked,
    completed,
    side_by_side,
)
from tsboot_ref.inference.statistics.block_sums import counts, deletions, pieces
from tsboot_ref.inference.statistics.moment_sums import Moments, MomentSums, Wanted, moments_of_each
from tsboot_ref.methods.blocks import Blocks

_MOST_LAGS_FROM_BLOCKS = 8  # beyond this, the work at the joins outweighs the saving
# A table is wide if it has this many columns, and at most this many rows for each.
_WIDE_COLUMNS, _WIDE_ROWS = 16, 50
_ROWS_A_PRODUCT = 144  # a multiple of the tiles in which BLAS multiplies


class _OfMoments(ColumnStatistic):
    """A statistic whose shortcut and jackknife are read off `Moments`."""

    needs_squares = True
    lags: Sequence[int] = ()

    @abstractmethod
    def of_moments(self, moments: Moments, length: int) -> Floats:
        """The values, (resamples,) or (resamples, parts)."""

    def has_shortcut(self, length: int) -> bool:
        return max(self.lags, default=1) + 1 < length and len(self.lags) <= _MOST_LAGS_FROM_BLOCKS

    def reading(self, sums: MomentSums) -> FromBlocks:
        return lambda blocks: side_by_side([self.of_moments(sums(blocks), blocks.length)])

    def shortcut(self, x: Floats, length: int) -> FromBlocks | None:
        if not self.has_shortcut(length):
            return None
        return self.reading(MomentSums(x, length, Wanted(self.needs_squares, self.lags)))

    def jackknife_rows(self, rows: Floats, block_length: int) -> Floats | None:
        blocks = deletions(rows.shape[1], block_length)
        if not self.has_shortcut(blocks.length):
            return None
        moments = moments_of_each(rows, blocks, Wanted(self.needs_squares, self.lags))
        values = self.of_moments(moments, blocks.length).reshape(len(rows), blocks.count, -1)
        for row in np.flatnonzero(np.isnan(values).any(axis=(1, 2))):
            values[row] = completed(values[row], self, Sample(rows[row]), blocks)
        return values


def shared_shortcuts(
    statistics: Sequence[Statistic], sample: Sample, length: int
) -> list[FromBlocks | None]:
    """Each statistic's `on_blocks`, to the digit, but with one pass for all that use moments."""
    sharing = [
        statistic
        for statistic in statistics
        if isinstance(statistic, _OfMoments) and statistic.has_shortcut(length)
    ]
    shared = {}
    if sharing and sample.values.ndim == 1:
        lags = (lag for statistic in sharing for lag in statistic.lags)
        wanted = Wanted(any(statistic.needs_squares for statistic in sharing), lags)
        sums = MomentSums(sample.values, length, wanted)
        shared = {id(one): checked(one, sample, one.reading(sums)) for one in sharing}
    return [shared.get(id(one)) or one.on_blocks(sample, length) for one in statistics]


def _centred(rows: Floats) -> Floats:
    # The first subtraction is exact for a series like 1e9 plus noise, and for a constant one.
    shifted = rows - rows[:, :1]
    shifted -= shifted.sum(axis=1, keepdims=True) / shifted.shape[1]
    return shifted


@summing_kernel
def lagged_products(rows: Floats, lag: int) -> Floats:
    """Σ row[t] row[t + lag] for each row."""
    sums = np.zeros(len(rows))
    for r in range(len(rows)):
        row, later, total = rows[r], rows[r, lag:], 0.0
        for t in range(len(later)):
            total += row[t] * later[t]
        sums[r] = total
    return sums


def _ratio(top: Floats, bottom: Floats) -> Floats:
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.where(bottom > 0, top / bottom, np.nan)


def pearson(first: Floats, second: Floats) -> Floats:
    """The correlation of each row of `first` with that of `second`."""
    first, second = _centred(first), _centred(second)
    spread = np.sqrt(lagged_products(first, 0)) * np.sqrt(lagged_products(second, 0))
    return _ratio((first * second).sum(axis=1), spread)


class Mean(_OfMoments):
    name = "mean"
    needs_squares = False

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return np.asarray(rows.sum(axis=1) / rows.shape[1])

    def of_moments(self, moments: Moments, length: int) -> Floats:
        return moments.mean

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks | None:
        if sample.width < _WIDE_COLUMNS or sample.n > _WIDE_ROWS * sample.width:
            return super().on_blocks(sample, length)
        return lambda blocks: _means_of_wide_table(sample.values, blocks)


def _means_of_wide_table(table: Floats, blocks: Blocks) -> Floats:
    """The counts times the table. Every product has one shape, so batches do not change digits."""
    weights = np.zeros((_ROWS_A_PRODUCT, len(table)))
    sums = np.empty((-(-blocks.count // len(weights)), len(weights), table.shape[1]))
    for piece, out in zip(pieces(blocks, len(weights)), sums, strict=True):
        weights[: piece.count] = counts(piece)
        np.matmul(weights, table, out=out)
        out /= blocks.length
    return sums.reshape(-1, table.shape[1])[: blocks.count]


class Variance(_OfMoments):
    """The variance with divisor n − `ddof`, or its square root."""

    bounds = (0.0, math.inf)

    def __init__(self, ddof: int = 1, root: bool = False) -> None:
        self.ddof, self.root = ddof, root
        self.name = ("std" if root else "var") + ("" if ddof == 1 else f" (ddof={ddof})")

    def _scaled(self, squares: Floats, length: int) -> Floats:
        variance = squares / (length - self.ddof or np.nan)
        return np.sqrt(variance) if self.root else variance

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return self._scaled(lagged_products(_centred(rows), 0), rows.shape[1])

    def of_moments(self, moments: Moments, length: int) -> Floats:
        return self._scaled(moments.squares, length)


class Sharpe(_OfMoments):
    """The mean over the standard deviation, whose divisor is n − 1. It is not annualised."""

    name = "sharpe"

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return _ratio(rows.mean(axis=1), Variance(root=True).of_rows(rows, sample))

    def of_moments(self, moments: Moments, length: int) -> Floats:
        return moments.mean / np.sqrt(moments.squares / (length - 1))


class Acf(_OfMoments):
    """Autocorrelations about the series' own mean, with divisor n, as R's `acf` gives them."""

    bounds = (-1.0, 1.0)

    def __init__(self, lags: int | Sequence[int] = 1) -> None:
        self.lags = [whole_number("each lag", lag) for lag in np.atleast_1d(lags).tolist()]
        if not self.lags:
            raise InputError("lags must name at least one lag; got none.")
        self.parts = [f"acf{lag}" for lag in self.lags] if np.ndim(lags) else None
        self.name = "acf" if self.parts else f"acf{self.lags[0]}"

    def bound(self, sample: Sample) -> tuple["Acf", Floats]:
        if max(self.lags) >= sample.n:
            raise InputError(
                f"each lag must be below the series' length, {sample.n}; got {max(self.lags)}."
            )
        return self, super().bound(sample)[1]

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        centred = _centred(rows)
        products = np.column_stack([lagged_products(centred, lag) for lag in self.lags])
        return _ratio(products, lagged_products(centred, 0)[:, None])

    def of_moments(self, moments: Moments, length: int) -> Floats:
        return moments.acf[moments.lags.searchsorted(self.lags)].T


class Lag1Correlation(_OfMoments):
    """Pearson's correlation of the series with its shift by one."""

    name = "lag1_corr"
    bounds = (-1.0, 1.0)
    lags = (1,)

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        if rows.shape[1] < 2:
            return np.full(len(rows), np.nan)
        return pearson(rows[:, :-1], rows[:, 1:])

    def of_moments(self, moments: Moments, length: int) -> Floats:
        return moments.lag1_corr
