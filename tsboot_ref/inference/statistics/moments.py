"""The mean, the variance and autocorrelations: statistics made of sums."""

from collections.abc import Sequence

import numpy as np

from tsboot_ref.base.arguments import whole_number
from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import summing_kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics.base import ColumnStatistic, FromBlocks
from tsboot_ref.inference.statistics.block_sums import PRECISION, LagSums, PrefixSums
from tsboot_ref.methods.blocks import Blocks

_MOST_LAGS_FROM_BLOCKS = 8  # beyond this, the work at the joins outweighs the saving


class _Summed(ColumnStatistic):
    def jackknife(self, batch: Floats, sample: Sample, block_length: int) -> Floats:
        # Laid end to end, the batch is one series, and each deletion leaves two blocks of it.
        count, length = batch.shape[:2]
        kept = length - block_length
        shortcut = self.on_blocks(Sample(batch.reshape(count * length, *batch.shape[2:])), kept)
        if shortcut is None or kept < 2:
            return super().jackknife(batch, sample, block_length)
        cuts = np.tile(np.arange(0, kept + 1, block_length), count)
        origins = np.repeat(np.arange(count) * length, length // block_length)
        starts = np.column_stack([origins, origins + cuts + block_length])
        blocks = Blocks.ragged(count * length, kept, starts, np.column_stack([cuts, kept - cuts]))
        return shortcut(blocks).reshape(count, length // block_length, -1)


def _centred(rows: Floats) -> Floats:
    # The first subtraction is exact for a series like 1e9 plus noise, and for a constant one.
    shifted = rows - rows[:, :1]
    shifted -= shifted.mean(axis=1, keepdims=True)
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


class Mean(_Summed):
    name = "mean"

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return np.asarray(rows.sum(axis=1) / rows.shape[1])

    def shortcut(self, x: Floats, length: int) -> FromBlocks:
        centre = float(x.sum()) / len(x)
        sums = PrefixSums(x - centre, length)
        return lambda blocks: sums.means(blocks, centre)


class _Squares:
    """Each resample's mean about the series' mean, and its sum of squares about its own."""

    def __init__(self, x: Floats, length: int) -> None:
        self.centred, self.length = x - x.mean(), length
        self.sums = PrefixSums(self.centred, length)
        self.squares = PrefixSums(self.centred**2, length)

    def trusted(self, squares: Floats, means: Floats) -> Floats:
        error = self.squares.error + 2 * np.abs(means) * self.sums.error
        return np.where(squares * PRECISION > error, squares, np.nan)

    def __call__(self, blocks: Blocks) -> tuple[Floats, Floats]:
        means = self.sums(blocks) / self.length
        return means, self.trusted(self.squares(blocks) - self.length * means * means, means)


class Variance(_Summed):
    """The variance with divisor n − `ddof`, or its square root."""

    def __init__(self, ddof: int = 1, root: bool = False) -> None:
        self.ddof, self.root = ddof, root
        self.name = ("std" if root else "var") + ("" if ddof == 1 else f" (ddof={ddof})")

    def _scaled(self, squares: Floats, length: int) -> Floats:
        variance = squares / (length - self.ddof or np.nan)
        return np.sqrt(variance) if self.root else variance

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        return self._scaled(lagged_products(_centred(rows), 0), rows.shape[1])

    def shortcut(self, x: Floats, length: int) -> FromBlocks:
        squares = _Squares(x, length)
        return lambda blocks: self._scaled(squares(blocks)[1], length)


class Acf(_Summed):
    """Autocorrelations about the series' own mean, with divisor n, as R's `acf` gives them."""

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

    def shortcut(self, x: Floats, length: int) -> FromBlocks | None:
        if max(self.lags) >= length or len(self.lags) > _MOST_LAGS_FROM_BLOCKS:
            return None
        squares = _Squares(x, length)
        lagged = [LagSums(squares.centred, length, lag) for lag in self.lags]

        def correlations(blocks: Blocks) -> Floats:
            means, total = squares(blocks)
            columns = []
            for sums in lagged:
                products, head, tail = sums(blocks)
                about_mean = products + means * (head + tail - (length + sums.lag) * means)
                columns.append(about_mean / total)
            return np.column_stack(columns)

        return correlations


class Lag1Correlation(_Summed):
    """Pearson's correlation of the series with its shift by one."""

    name = "lag1_corr"

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        if rows.shape[1] < 2:
            return np.full(len(rows), np.nan)
        early, late = _centred(rows[:, :-1]), _centred(rows[:, 1:])
        spread = np.sqrt(lagged_products(early, 0)) * np.sqrt(lagged_products(late, 0))
        return _ratio((early * late).sum(axis=1), spread)

    def shortcut(self, x: Floats, length: int) -> FromBlocks | None:
        if length < 3:
            return None
        squares = _Squares(x, length)
        lagged = LagSums(squares.centred, length, 1)

        def correlations(blocks: Blocks) -> Floats:
            means, total = squares(blocks)
            products, first, last = lagged(blocks)
            products += means * (first + last - (length + 1) * means)
            first, last, pairs = first - means, last - means, length - 1
            early = squares.trusted(total - last * last * length / pairs, means)
            late = squares.trusted(total - first * first * length / pairs, means)
            return (products - first * last / pairs) / (np.sqrt(early) * np.sqrt(late))

        return correlations
