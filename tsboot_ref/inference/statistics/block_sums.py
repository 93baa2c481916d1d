"""Sums over resamples from prefix sums, at the cost of one subtraction a block."""

import math

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.methods.blocks import Blocks

#: A shortcut's value stands only if its rounding error is below this share of its size.
PRECISION = 1e-10
EPSILON = float(np.finfo(float).eps)

_U = np.uint64


class PrefixSums:
    """Sums of `terms`, one for each observation, over each resample."""

    def __init__(self, terms: Floats, length: int) -> None:
        # The sums run on into further laps of the series, so that no block has to wrap.
        self.prefix, peak = _accumulate(terms, len(terms) + length)
        self.length = length
        # Each term of a resample carries one rounding, at the size of the running sum.
        self.error = EPSILON * peak * math.sqrt(length)

    def __call__(self, blocks: Blocks) -> Floats:
        return _block_sums(self.prefix, blocks.starts, blocks.lengths, blocks.offsets)

    def means(self, blocks: Blocks, centre: float) -> Floats:
        """`centre` plus each resample's mean term, or NaN where rounding may have spoilt that."""
        smallest = (self.error / self.length + EPSILON * abs(centre)) / PRECISION
        runs = blocks.starts, blocks.lengths, blocks.offsets
        return _block_means(self.prefix, *runs, self.length, centre, smallest)


class LagSums:
    """For each resample y: Σ y[t] y[t + lag], and the first and last `lag` values summed."""

    def __init__(self, centred: Floats, length: int, lag: int) -> None:
        # In this order, the products' temporaries are gone before the long copy is made.
        self.products = PrefixSums(centred * np.roll(centred, -lag), length)
        self.values, self.lag = np.resize(centred, len(centred) + length), lag

    def __call__(self, blocks: Blocks) -> tuple[Floats, Floats, Floats]:
        kernel = _neighbour_sums if self.lag == 1 else _lag_sums
        return kernel(
            self.values,
            self.products.prefix,
            self.lag,
            blocks.starts,
            blocks.lengths,
            blocks.offsets,
        )


@kernel
def _accumulate(terms: Floats, count: int) -> tuple[Floats, float]:
    prefix = np.empty(count + 1)
    total = peak = prefix[0] = 0.0
    for lap in range(0, count, len(terms)):
        for t in range(min(len(terms), count - lap)):
            total += terms[t]
            prefix[lap + t + 1] = total
            peak = max(peak, abs(total))
    return prefix, peak


@kernel
def _block_sums(prefix: Floats, starts: Ints, lengths: Ints, offsets: Ints) -> Floats:
    sums = np.empty(len(offsets) - 1)
    for row in range(len(sums)):
        total = 0.0
        for block in range(_U(offsets[row]), _U(offsets[row + 1])):
            start = np.uint32(starts[block])
            total += prefix[start + np.uint32(lengths[block])] - prefix[start]
        sums[row] = total
    return sums


# Not numpy's arithmetic: each of its steps hands over the GIL, which stalls other threads.
@kernel
def _block_means(
    prefix: Floats,
    starts: Ints,
    lengths: Ints,
    offsets: Ints,
    length: int,
    centre: float,
    smallest: float,
) -> Floats:
    means = _block_sums(prefix, starts, lengths, offsets)
    for row in range(len(means)):
        mean = centre + means[row] / length
        means[row] = mean if abs(mean) >= smallest else np.nan
    return means


@kernel
def _neighbour_sums(
    values: Floats, prefix: Floats, lag: int, starts: Ints, lengths: Ints, offsets: Ints
) -> tuple[Floats, Floats, Floats]:
    count = len(offsets) - 1
    sums, heads, tails = np.empty(count), np.empty(count), np.empty(count)
    for row in range(count):
        total = before = 0.0
        for block in range(_U(offsets[row]), _U(offsets[row + 1])):
            start = np.uint32(starts[block])
            last = start + np.uint32(lengths[block] - 1)
            total += prefix[last] - prefix[start] + before * values[start]
            before = values[last]
        sums[row], heads[row], tails[row] = total, values[starts[offsets[row]]], before
    return sums, heads, tails


@kernel
def _lag_sums(
    values: Floats, prefix: Floats, lag: int, starts: Ints, lengths: Ints, offsets: Ints
) -> tuple[Floats, Floats, Floats]:
    count = len(offsets) - 1
    sums, heads, tails = np.zeros(count), np.zeros(count), np.zeros(count)
    recent = np.empty(lag)  # the last `lag` values before the block, oldest first
    for row in range(count):
        recent[:] = 0.0
        seen = 0
        for block in range(offsets[row], offsets[row + 1]):
            start, size = starts[block], lengths[block]
            edge = min(size, lag)
            sums[row] += prefix[start + size - edge] - prefix[start]
            for step in range(edge):
                sums[row] += recent[step] * values[start + step]
                if seen + step < lag:
                    heads[row] += values[start + step]
            for slot in range(lag):
                moved = slot + size
                recent[slot] = recent[moved] if moved < lag else values[start + moved - lag]
            seen += size
        tails[row] = recent.sum()
    return sums, heads, tails
