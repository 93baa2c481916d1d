"""The mean, spread and autocorrelations of resamples, all from one pass over their blocks."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.inference.statistics.block_sums import EPSILON, PRECISION
from tsboot_ref.methods.blocks import Blocks

_U = np.uint32
# The columns of the running sums. Those of the later lags' products follow the first lag's.
_SUM, _SQUARES, _VALUE, _PRODUCTS = range(4)


class Moments(NamedTuple):
    """A value for each resample. It is NaN if rounding may have spoilt it."""

    mean: Floats
    #: The sum of squares about the resample's own mean.
    squares: Floats
    lag1_corr: Floats
    #: A row for each of `lags`.
    acf: Floats
    lags: Ints


class Wanted:
    """Which moments to compute. The mean always is, and the others cost time and memory."""

    def __init__(self, squares: bool, lags: Iterable[int]) -> None:
        distinct = set(lags)
        self.lags = np.array(sorted({1, *distinct}) if distinct else [], np.int64)
        self.columns = _PRODUCTS + len(self.lags) if distinct else 1 + squares


class MomentSums:
    """The moments of one series' resamples. Statistics that ask in turn share the work."""

    def __init__(self, x: Floats, length: int, wanted: Wanted) -> None:
        # The sums run on into further laps of the series, so that no block has to wrap.
        self._table = np.empty((len(x) + length, wanted.columns))
        self._centre, self._peak = _accumulate(x, wanted.lags, self._table)
        self._lags = wanted.lags
        self._latest: tuple[Blocks, Moments] | None = None

    def __call__(self, blocks: Blocks) -> Moments:
        latest = self._latest
        if latest is None or latest[0] is not blocks:
            runs = blocks.length, blocks.starts, blocks.lengths, blocks.offsets
            found = _moments(self._table, self._centre, self._peak, self._lags, *runs)
            latest = self._latest = blocks, Moments(*found, self._lags)
        return latest[1]


def moments_of_each(rows: Floats, blocks: Blocks, wanted: Wanted) -> Moments:
    """The moments of the same blocks, which must not wrap, of each row in turn."""
    table = np.empty((rows.shape[1] + 1, wanted.columns))
    runs = blocks.length, blocks.starts, blocks.lengths, blocks.offsets
    return Moments(*_moments_of_each(rows, table, wanted.lags, *runs), wanted.lags)


@kernel
def _accumulate(x: Floats, lags: Ints, table: Floats) -> tuple[float, float]:
    """With v the centred series, fill row t with v[t] and with the sums before t of v[s], v[s]²
    and v[s] v[s + lag]. Return the centre and the largest |Σv|.
    """
    n, columns = len(x), table.shape[1]
    centre = x.sum() / n
    total = squares = products = peak = 0.0
    value, at = x[0] - centre, 0
    for t in range(len(table)):
        at = at + 1 if at + 1 < n else 0
        following = x[_U(at)] - centre
        table[t, _SUM] = total
        if columns > _SQUARES:
            table[t, _SQUARES] = squares
        if columns > _PRODUCTS:
            table[t, _VALUE], table[t, _PRODUCTS] = value, products
        total, squares = total + value, squares + value * value
        products, value = products + value * following, following
        peak = max(peak, abs(total))
    for slot in range(1, len(lags)):
        products = 0.0
        for t in range(len(table)):
            table[t, _PRODUCTS + slot] = products
            if t + lags[slot] < len(table):
                products += table[t, _VALUE] * table[t + lags[slot], _VALUE]
    return centre, peak


# The formulas are here and not in numpy: each of its steps hands over the GIL, which stalls other
# threads.
@kernel
def _moments(
    table: Floats,
    centre: float,
    peak: float,
    lags: Ints,
    length: int,
    starts: Ints,
    lengths: Ints,
    offsets: Ints,
) -> tuple[Floats, Floats, Floats, Floats]:
    count, columns, flat = len(offsets) - 1, table.shape[1], table.reshape(-1)
    means, all_squares = np.empty(count), np.empty(count * (columns > _SQUARES))
    lag1_corr, acf = np.empty(count * (columns > _PRODUCTS)), np.empty((len(lags), count))
    recent = np.empty(lags[-1] if len(lags) else 0)
    # Each term of a resample carries one rounding, at the size of the running sum.
    rounding = EPSILON * math.sqrt(length) / PRECISION
    least_mean = rounding * peak / length + EPSILON * abs(centre) / PRECISION
    for row in range(count):
        first_block, end_block = np.uint64(offsets[row]), np.uint64(offsets[row + 1])
        total = squares = products = last = 0.0
        if columns <= _SQUARES:  # the mean alone is the commonest call, so it has a loop to itself
            for block in range(first_block, end_block):
                total += flat[_U(starts[block] + lengths[block])] - flat[_U(starts[block])]
        else:
            for block in range(first_block, end_block):
                start, end = _U(starts[block]), _U(starts[block] + lengths[block])
                total += table[end, _SUM] - table[start, _SUM]
                squares += table[end, _SQUARES] - table[start, _SQUARES]
                if columns > _PRODUCTS:
                    final = _U(starts[block] + lengths[block] - 1)
                    within = table[final, _PRODUCTS] - table[start, _PRODUCTS]
                    products += within + last * table[start, _VALUE]
                    last = table[final, _VALUE]
        shift = total / length
        means[row] = centre + shift if abs(centre + shift) >= least_mean else np.nan
        if columns <= _SQUARES:
            continue
        least_squares = rounding * (table[-1, _SQUARES] + 2 * abs(shift) * peak)
        squares -= total * shift
        all_squares[row] = squares = squares if squares > least_squares else np.nan
        if columns <= _PRODUCTS:
            continue
        first, last = table[starts[first_block], _VALUE] - shift, last - shift
        products += shift * (first + last - (length - 1) * shift)
        acf[0, row] = products / squares
        share = 1 / (length - 1)
        early, late = squares - last * last * (1 + share), squares - first * first * (1 + share)
        correlation = (products - first * last * share) / (math.sqrt(early) * math.sqrt(late))
        lag1_corr[row] = correlation if min(early, late) > least_squares else np.nan
        for slot in range(1, len(lags)):
            lag, span = lags[slot], slice(offsets[row], offsets[row + 1])
            products, ends = _lag_sums(table, slot, recent[:lag], starts[span], lengths[span])
            acf[slot, row] = (products + shift * (ends - (length + lag) * shift)) / squares
    return means, all_squares, lag1_corr, acf


@kernel
def _lag_sums(
    table: Floats, slot: int, recent: Floats, starts: Ints, lengths: Ints
) -> tuple[float, float]:
    """For one resample y: Σ y[t] y[t + lag], and the sum of its first and last `lag` values."""
    lag, column = len(recent), _PRODUCTS + slot
    recent[:] = 0.0  # the last `lag` values before the block, oldest first
    products, head, seen = 0.0, 0.0, 0
    for block in range(len(starts)):
        start, size = starts[block], lengths[block]
        edge = min(size, lag)
        products += table[start + size - edge, column] - table[start, column]
        for step in range(edge):
            products += recent[step] * table[start + step, _VALUE]
            if seen + step < lag:
                head += table[start + step, _VALUE]
        for place in range(lag):
            moved = place + size
            recent[place] = recent[moved] if moved < lag else table[start + moved - lag, _VALUE]
        seen += size
    return products, head + recent.sum()


@kernel
def _moments_of_each(
    rows: Floats, table: Floats, lags: Ints, length: int, starts: Ints, lengths: Ints, offsets: Ints
) -> tuple[Floats, Floats, Floats, Floats]:
    count = len(offsets) - 1
    size = len(rows) * count
    means, squares, lag1_corr = np.empty(size), np.empty(size), np.empty(size)
    acf = np.empty((len(lags), size))
    for row in range(len(rows)):
        centre, peak = _accumulate(rows[row], lags, table)
        own = _moments(table, centre, peak, lags, length, starts, lengths, offsets)
        for at in range(count):
            means[row * count + at] = own[0][at]
            if table.shape[1] > _SQUARES:
                squares[row * count + at] = own[1][at]
            if table.shape[1] > _PRODUCTS:
                lag1_corr[row * count + at] = own[2][at]
            for slot in range(len(lags)):
                acf[slot, row * count + at] = own[3][slot, at]
    return means, squares, lag1_corr, acf
