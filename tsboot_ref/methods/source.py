"""Resamples on demand, a batch at a time, so that memory does not grow with their number."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tsboot_ref.base.arrays import Floats, Ints
from tsboot_ref.methods.blocks import Blocks

# Both take the first replicate of a batch and the number in it.
DrawValues = Callable[[int, int], Floats]
DrawBlocks = Callable[[int, int], Blocks]


@dataclass(frozen=True)
class Source:
    """`reps` resamples of `length` observations each."""

    reps: int
    length: int
    values: DrawValues
    #: Batches must be asked for once each and in order, as from R's or arch's one stream.
    ordered: bool
    #: The numbers that one replicate holds while it is made, which sets the batch size.
    cost: int
    #: The same resamples as blocks of the series, where that is what they are.
    blocks: DrawBlocks | None = None
    blocks_per_replicate: float = 0.0
    #: The steps of one replicate at which a new block begins, where blocks were drawn.
    boundaries: Callable[[int], Ints] | None = None
    #: Writes the batch from a first replicate into a contiguous array, which spares a copy.
    fill: Callable[[int, Floats], None] | None = None

    @classmethod
    def filled(
        cls,
        reps: int,
        shape: tuple[int, ...],
        fill: Callable[[int, Floats], None],
        *,
        ordered: bool = False,
        cost: int | None = None,
        boundaries: Callable[[int], Ints] | None = None,
    ) -> "Source":
        """Resamples of `shape` each, from a function that writes them in place."""

        def values(first: int, count: int) -> Floats:
            out = np.empty((count, *shape))
            fill(first, out)
            return out

        cost = cost or math.prod(shape)
        return cls(reps, shape[0], values, ordered, cost, boundaries=boundaries, fill=fill)

    @classmethod
    def of_array(cls, resamples: Floats) -> "Source":
        """Resamples that a peer has already made."""
        reps, length = resamples.shape[:2]

        def values(first: int, count: int) -> Floats:
            return resamples[first : first + count].copy()

        return cls(reps, length, values, ordered=False, cost=resamples[0].size)
