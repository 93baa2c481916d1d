"""Sums and counts over resamples, at the cost of one subtraction a block."""

import math
from collections.abc import Iterator

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import kernel
from tsboot_ref.base.threads import spans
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
        # Each term of a resample carries one rounding, at the size of the running sum.
        self.error = EPSILON * peak * math.sqrt(length)

    def __call__(self, blocks: Blocks) -> Floats:
        return _block_sums(self.prefix, blocks.starts, blocks.lengths, blocks.offsets)


def counts(blocks: Blocks) -> Floats:
    """(resamples, n): how often each resample holds each observation."""
    return _all_counts(blocks.n, blocks.starts, blocks.lengths, blocks.offsets)


def pieces(blocks: Blocks, most: int) -> Iterator[Blocks]:
    """`blocks`, at most `most` resamples at a time."""
    return (blocks.rows(first, count) for first, count in spans(blocks.count, most))


def deletions(n: int, block_length: int) -> Blocks:
    """A series without each whole block of the grid in turn: what precedes it, and what follows."""
    kept = n - block_length
    cuts = np.arange(0, kept + 1, block_length)
    starts = np.column_stack([np.zeros_like(cuts), cuts + block_length])
    return Blocks.ragged(n, kept, starts, np.column_stack([cuts, kept - cuts]))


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


@kernel
def fill_counts(counts: np.ndarray, starts: Ints, lengths: Ints) -> None:
    """For kernels: how often the resample of these blocks holds each observation."""
    n, running = len(counts), 0
    counts[:] = 0
    for block in range(len(starts)):
        end = starts[block] + lengths[block]
        while end >= n:  # each lap of the series adds one to every count
            end -= n
            running += 1
        counts[np.uint32(starts[block])] += 1
        counts[np.uint32(end)] -= 1
    for t in range(n):
        running += counts[t]
        counts[t] = running


@kernel
def _all_counts(n: int, starts: Ints, lengths: Ints, offsets: Ints) -> Floats:
    table, own = np.empty((len(offsets) - 1, n)), np.empty(n, np.int32)
    for row in range(len(table)):
        span = slice(offsets[row], offsets[row + 1])
        fill_counts(own, starts[span], lengths[span])
        for t in range(n):
            table[row, t] = own[t]
    return table
