"""Sums over resamples from prefix sums, at the cost of one subtraction a block."""

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.methods.blocks import Blocks

#: A shortcut's value stands only if its rounding error is below this share of its size.
PRECISION = 1e-10

_U = np.uint64


def unrolled(x: Floats, length: int, spare: int = 0) -> Floats:
    """`x` repeated far enough that no block of a resample has to wrap."""
    return np.resize(x, len(x) + length + spare)


class PrefixSums:
    """Sums of `terms`, an unrolled series, over the observations of each resample."""

    def __init__(self, terms: Floats, length: int) -> None:
        self.prefix, peak = _accumulate(terms)
        # Each term of a resample carries one rounding, at the size of the running sum.
        self.error = np.finfo(float).eps * peak * np.sqrt(length)

    def __call__(self, blocks: Blocks) -> Floats:
        return _block_sums(self.prefix, blocks.starts, blocks.lengths, blocks.offsets)


class LagSums:
    """For each resample y: Σ y[t] y[t + lag], and the first and last `lag` values summed."""

    def __init__(self, centred: Floats, length: int, lag: int) -> None:
        self.values, self.lag = unrolled(centred, length, lag), lag
        self.products = PrefixSums(self.values[:-lag] * self.values[lag:], length)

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
def _accumulate(terms: Floats) -> tuple[Floats, float]:
    prefix = np.empty(len(terms) + 1)
    total = peak = prefix[0] = 0.0
    for t in range(len(terms)):
        total += terms[t]
        prefix[t + 1] = total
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
