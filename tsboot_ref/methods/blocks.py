"""A batch of resamples held as runs of consecutive observations, which is what makes it cheap."""

from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.base.compiled import copy_eight, kernel

_COPIES_A_STRIDE = 3
_EIGHT, _STRIDE = np.uint64(8), np.uint64(8 * _COPIES_A_STRIDE)


@dataclass(frozen=True, eq=False)
class Blocks:
    """Replicate r is blocks `offsets[r]` to `offsets[r + 1]`, which may wrap round the end.

    `n` is the length of the series, and `length` that of each resample.
    """

    n: int
    length: int
    starts: Ints
    lengths: Ints
    offsets: Ints

    @classmethod
    def regular(cls, n: int, length: int, starts: Ints, block_length: int) -> "Blocks":
        """From a (replicates, blocks) table of starts. Each last block is cut to fit."""
        flat = np.ascontiguousarray(starts, np.int32).ravel()
        count, per_replicate = starts.shape
        return cls(n, length, flat, *_regular_layout(count, per_replicate, length, block_length))

    @classmethod
    def ragged(cls, n: int, length: int, starts: Ints, lengths: Ints) -> "Blocks":
        """From (replicates, blocks) tables in which a length of 0 marks an unused cell."""
        used = lengths > 0
        offsets = np.append(0, np.cumsum(used.sum(axis=1)))
        return cls(
            n, length, starts[used].astype(np.int32), lengths[used].astype(np.int32), offsets
        )

    @property
    def count(self) -> int:
        return len(self.offsets) - 1

    def rows(self, first: int, count: int) -> "Blocks":
        """Some consecutive replicates."""
        offsets = self.offsets[first : first + count + 1]
        span = slice(offsets[0], offsets[-1])
        return Blocks(
            self.n, self.length, self.starts[span], self.lengths[span], offsets - offsets[0]
        )

    def select(self, chosen: Ints) -> "Blocks":
        """The replicates at the increasing positions `chosen`."""
        sizes = np.diff(self.offsets)
        wanted = np.zeros(self.count, bool)
        wanted[chosen] = True
        keep = np.repeat(wanted, sizes)
        offsets = np.append(0, np.cumsum(sizes[chosen]))
        return Blocks(self.n, self.length, self.starts[keep], self.lengths[keep], offsets)

    def indices(self) -> Ints:
        """Zero-based positions, of shape (replicates, length)."""
        if len(self.starts) == self.count * self.length:
            return self.starts.reshape(self.count, self.length).astype(np.int64)
        out = np.empty((self.count, self.length), np.int64)
        _copy_runs(np.arange(self.n), 1, self.starts, self.lengths, out.reshape(-1))
        return out

    def gather(self, values: Floats, out: Floats | None = None) -> Floats:
        """The resamples of `values`, whose rows stay together."""
        if out is None:
            out = np.empty((self.count, self.length, *values.shape[1:]))
        width = values.size // len(values)
        if width == 1 and len(self.starts) == out.size:
            copy_singles(values.reshape(-1), self.starts, out.reshape(-1))
        else:
            _copy_runs(values.reshape(-1), width, self.starts, self.lengths, out.reshape(-1))
        return out

    def boundaries(self, replicate: int = 0) -> Ints:
        """The positions in one resample at which a new block begins."""
        return np.cumsum(self.rows(replicate, 1).lengths)[:-1]


@kernel
def _regular_layout(count: int, blocks: int, length: int, block_length: int) -> tuple[Ints, Ints]:
    lengths = np.full(count * blocks, block_length, np.int32)
    lengths[blocks - 1 :: blocks] = length - block_length * (blocks - 1)
    return lengths, np.arange(0, (count + 1) * blocks, blocks)


# Indices are unsigned in the kernels: numba then omits its test for negative ones, and
# the loops become vector copies.
@kernel
def _copy_runs(
    values: np.ndarray, width: int, starts: Ints, lengths: Ints, out: np.ndarray
) -> None:
    at = np.uint64(0)
    varied = len(lengths) > 2 and not lengths[0] == lengths[1] == lengths[2]
    for block in range(len(starts)):
        start, left = np.uint64(starts[block] * width), np.uint64(lengths[block] * width)
        if varied and start + left + _STRIDE <= len(values) and at + left + _STRIDE <= len(out):
            # Whole strides, whose excess the next block overwrites: the processor cannot guess
            # where a geometric length ends, and each wrong guess costs more than a stride.
            done = np.uint64(0)
            while done < left:
                for _ in range(_COPIES_A_STRIDE):
                    copy_eight(values, start + done, out, at + done)
                    done += _EIGHT
            at += left
            continue
        while left > 0:
            size = min(left, np.uint64(len(values)) - start)
            for step in range(size):
                out[at + np.uint64(step)] = values[start + np.uint64(step)]
            at, left, start = at + size, left - size, np.uint64(0)


@kernel
def copy_singles(values: Floats, starts: Ints, out: Floats) -> None:
    """`out[:] = values[starts]` for flat arrays, with no check of bounds."""
    for at in range(len(starts)):
        out[at] = values[np.uint32(starts[at])]
