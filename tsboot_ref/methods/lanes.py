"""Arithmetic on replicates that run side by side, since each one's steps wait for each other."""

import numpy as np

from tsboot_ref.base.arrays import Floats
from tsboot_ref.base.compiled import kernel

#: The replicates in a row of `w`.
LANES = 32


@kernel
def add_multiple(w: Floats, row: int, other: int, factor: float) -> None:
    for lane in range(LANES):
        w[np.uint64(row), lane] += factor * w[np.uint64(other), lane]


@kernel
def add_four(w: Floats, row: int, first: int, a: float, b: float, c: float, d: float) -> None:
    """`add_multiple` for four rows from `first` on, with one store in place of four."""
    to, i = np.uint64(row), np.uint64(first)
    j, k, m = np.uint64(first + 1), np.uint64(first + 2), np.uint64(first + 3)
    for lane in range(LANES):
        w[to, lane] = (
            w[to, lane] + a * w[i, lane] + b * w[j, lane] + c * w[k, lane] + d * w[m, lane]
        )
