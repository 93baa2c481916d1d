"""Quantiles. A resample's follow from how often it holds each value of the sorted series."""

from collections.abc import Sequence

import numpy as np

from tsboot_ref.base.arguments import is_number
from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.errors import InputError
from tsboot_ref.data.sample import Sample
from tsboot_ref.inference.statistics.base import ColumnStatistic, FromBlocks
from tsboot_ref.inference.statistics.block_sums import fill_counts
from tsboot_ref.methods.blocks import Blocks

_U = np.uint32


class Quantile(ColumnStatistic):
    """Quantiles by linear interpolation, the default of both numpy and R."""

    def __init__(self, q: float | Sequence[float], name: str | None = None) -> None:
        levels = np.atleast_1d(q).tolist()
        if not levels or not all(is_number(level) and 0 <= level <= 1 for level in levels):
            raise InputError(f"q must be one or more numbers from 0 to 1; got {q!r}.")
        self.levels = np.array(levels, float)
        self.parts = [f"q{level:g}" for level in levels] if np.ndim(q) else None
        self.name = name or "quantile:" + ",".join(f"{level:g}" for level in levels)

    def _ranks(self, length: int) -> tuple[Ints, Floats]:
        """The two ranks round each quantile, and the weight of the higher."""
        place = self.levels * (length - 1)
        below = place.astype(np.int64)
        return np.array([below, np.minimum(below + 1, length - 1)]), place - below

    def of_rows(self, rows: Floats, sample: Sample) -> Floats:
        ranks, weight = self._ranks(rows.shape[1])
        return _between(np.sort(rows, axis=1)[:, ranks], weight)

    def shortcut(self, x: Floats, length: int) -> FromBlocks | None:
        if 8 * length < len(x):  # counting costs n, and sorting only length log length
            return None
        order = np.argsort(x).astype(np.uint32)
        ranks, weight = self._ranks(length)
        wanted, where = np.unique(ranks, return_inverse=True)

        def quantiles(blocks: Blocks) -> Floats:
            found = _ranked(order, wanted, blocks.starts, blocks.lengths, blocks.offsets)
            return _between(x[found][:, where.reshape(ranks.shape)], weight)

        return quantiles

    def jackknife_rows(self, rows: Floats, block_length: int) -> Floats:
        count, length = rows.shape
        whole = length - length % block_length
        deleted = np.sort(rows[:, :whole].reshape(count, -1, block_length), axis=2)
        ranks, weight = self._ranks(length - block_length)
        found = _ranked_without(np.sort(rows, axis=1), deleted, ranks.ravel())
        return _between(found.reshape(-1, *ranks.shape), weight)


def _between(pairs: Floats, weight: Floats) -> Floats:
    return pairs[:, 0] + weight * (pairs[:, 1] - pairs[:, 0])


@kernel
def _ranked_without(ordered: Floats, deleted: Floats, ranks: Ints) -> Floats:
    """Each sorted row's values of the given `ranks`, without each of its sorted blocks in turn."""
    found = np.empty((len(ordered), deleted.shape[1], len(ranks)))
    for row in range(len(ordered)):
        for block in range(deleted.shape[1]):
            for slot, rank in enumerate(ranks):
                # Each deleted value that is no greater moves the wanted one up by a place.
                below = 0
                while (
                    below < deleted.shape[2]
                    and deleted[row, block, below] <= ordered[row, rank + below]
                ):
                    below += 1
                found[row, block, slot] = ordered[row, rank + below]
    return found


@kernel
def _ranked(order: np.ndarray, ranks: Ints, starts: Ints, lengths: Ints, offsets: Ints) -> Ints:
    """The position in the series of each resample's values of the given increasing `ranks`."""
    n = len(order)
    found = np.empty((len(offsets) - 1, len(ranks)), np.int64)
    counts = np.empty(n, np.int32)
    for row in range(len(found)):
        span = slice(offsets[row], offsets[row + 1])
        fill_counts(counts, starts[span], lengths[span])
        seen = at = 0
        for slot, rank in enumerate(ranks):
            while seen <= rank:
                seen += counts[order[_U(at)]]
                at += 1
            found[row, slot] = order[at - 1]
    return found
