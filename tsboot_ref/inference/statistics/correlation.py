"""Pearson's and Kendall's correlations."""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics.base import (
    Column,
    FromBlocks,
    Statistic,
    checked,
    column_position,
)
from tsboot_ref.inference.statistics.block_sums import PRECISION, PrefixSums, counts, pieces
from tsboot_ref.inference.statistics.moments import pearson
from tsboot_ref.methods.blocks import Blocks

_NUMBERS_A_PIECE = 2**16
_U = np.uint32


class _OfTwoColumns(Statistic):
    """Of the two columns that are named, or else of the only two."""

    bounds = (-1.0, 1.0)

    def __init__(self, first: Column | None = None, second: Column | None = None) -> None:
        self.columns = [column for column in (first, second) if column is not None]
        if len(self.columns) == 1:
            raise InputError(f"name two columns, as in {self.name}:x,y; got only {first!r}.")

    def labels(self, sample: Sample) -> None:
        return None

    def pair(self, values: Floats, sample: Sample) -> tuple[Floats, Floats]:
        """The two columns of a series, or of a batch."""
        if sample.width == 1:
            raise InputError(
                f"{self.name} needs two columns; got one. For a series and its own past, use acf1."
            )
        if sample.width > 2 and not self.columns:
            example = f"{self.name}:{','.join(sample.column_names[:2])}"
            raise InputError(
                f"{self.name} needs two columns; got {sample.width}. Name them, as in {example!r}."
            )
        first, second = (column_position(column, sample) for column in self.columns or (0, 1))
        return values[..., first], values[..., second]


class Correlation(_OfTwoColumns):
    """Pearson's correlation."""

    name = "corr"

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        return np.clip(pearson(*self.pair(batch, sample)), -1, 1)[:, None]

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks:
        size = length or sample.n
        x, y = (column - column.mean() for column in self.pair(sample.values, sample))
        sum_x, sum_y, sum_xx, sum_yy, sum_xy = (
            PrefixSums(terms, size) for terms in (x, y, x * x, y * y, x * y)
        )

        def spread(blocks: Blocks, sums: PrefixSums, squares: PrefixSums) -> tuple[Floats, Floats]:
            means = sums(blocks) / size
            about_mean = squares(blocks) - size * means * means
            error = squares.error + 2 * np.abs(means) * sums.error
            return means, np.sqrt(np.where(about_mean * PRECISION > error, about_mean, np.nan))

        def correlations(blocks: Blocks) -> Floats:
            mean_x, spread_x = spread(blocks, sum_x, sum_xx)
            mean_y, spread_y = spread(blocks, sum_y, sum_yy)
            products = sum_xy(blocks) - size * mean_x * mean_y
            return np.clip(products / spread_x / spread_y, -1, 1)[:, None]

        return checked(self, sample, correlations)


class Kendall(_OfTwoColumns):
    """Kendall's tau-b: of one series with time, or between two columns."""

    name = "kendall"

    def measures_trend(self, sample: Sample) -> bool:
        return sample.width == 1 and not self.columns

    def on_values(self, batch: Floats, sample: Sample) -> Floats:
        count, length = batch.shape[:2]
        if self.measures_trend(sample):
            first, second = sample.time_order(length)[None], batch.reshape(count, length)
        else:
            first, second = self.pair(batch, sample)
        order = np.argsort(first, axis=1)
        ranks = np.take_along_axis(_ranks(second), order, 1)
        return _tau_b(np.take_along_axis(first, order, 1), ranks, np.ones((1, length)), length)

    def on_blocks(self, sample: Sample, length: int | None = None) -> FromBlocks:
        """The series is ranked once, and no resample is sorted."""
        size = length or sample.n
        with_time = self.measures_trend(sample)
        first, second = (
            (sample.time_order(size), sample.values.reshape(-1))
            if with_time
            else self.pair(sample.values, sample)
        )
        order = np.argsort(first)
        ordered, ranks, once = first[order][None], _ranks(second[None])[0], np.ones((1, size))

        def of_piece(blocks: Blocks) -> Floats:
            if with_time:
                return _tau_b(ordered, ranks[blocks.indices().take(order, 1)], once, sample.n)
            return _tau_b(ordered, ranks[order][None], counts(blocks).take(order, 1), sample.n)

        most = 1 + _NUMBERS_A_PIECE // max(size, sample.n)
        return lambda blocks: np.vstack([of_piece(piece) for piece in pieces(blocks, most)])


def _ranks(rows: Floats) -> Ints:
    """For each value, how many distinct values of its row are smaller."""
    order = np.argsort(rows, axis=1)
    ordered, ranks = np.take_along_axis(rows, order, 1), np.zeros(rows.shape, np.int64)
    np.put_along_axis(ranks, order[:, 1:], np.cumsum(ordered[:, 1:] > ordered[:, :-1], axis=1), 1)
    return ranks


@kernel
def _tau_b(first: Floats, second: Ints, weights: Floats, rank_count: int) -> Floats:
    """Tau-b of each row's pairs, each held `weights` times. An array of one row serves all rows.

    `first` is sorted, and `second` holds ranks. A Fenwick tree counts the earlier pairs that are
    of lower rank, in log n steps.
    """
    taus = np.empty((max(len(first), len(second), len(weights)), 1))
    tree, equal = np.empty(rank_count + 1, np.int32), np.empty(rank_count, np.int32)
    for row in range(len(taus)):
        x, ranks = first[row % len(first)], second[row % len(second)]
        held = weights[row % len(weights)]
        tree[:], equal[:] = 0, 0
        score = seen = untied_in_first = start = 0
        for at in range(len(x)):
            times = int(held[at])
            if times > 0:
                below, node = 0, ranks[at]
                while node > 0:
                    below += tree[_U(node)]
                    node &= node - 1
                score += times * (2 * below + equal[_U(ranks[at])] - seen)
                untied_in_first += times * seen
            if at + 1 < len(x) and x[at + 1] == x[at]:
                continue  # pairs that tie in `first` enter the tree together
            for tied in range(start, at + 1):
                times = int(held[tied])
                if times > 0:
                    seen += times
                    equal[_U(ranks[tied])] += times
                    node = ranks[tied] + 1
                    while node <= rank_count:
                        tree[_U(node)] += times
                        node += node & -node
            start = at + 1
        untied_in_second = 0
        for rank in range(rank_count):
            untied_in_second += equal[rank] * (seen - equal[rank])
        taus[row, 0] = score / math.sqrt(untied_in_first * (untied_in_second / 2))
    return taus
